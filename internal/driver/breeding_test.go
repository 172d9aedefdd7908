package driver

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/models"
)

// manyFounders gives a small problem a population within few iterations.
const manyFounders = "rounds.iterations = 500\n"

func TestOffspringBeatTheFounders(t *testing.T) {
	var crossed, renewed int64
	for seed := range uint64(3) {
		in := compile(t, scattered(seed, 120, models.Vehicle{Capacity: new(12.0)}, windowed))
		d := trial{config: manyFounders + "recombination.times = 0\nelite.region = 30", iterations: 20_000}.run(t, in)
		crossed, renewed = crossed+d.tally("route-exchange").Best, renewed+d.tally("region").Improved+d.tally("region").Best
	}
	assert.Positive(t, crossed)
	assert.Positive(t, renewed)
}

// Every plan of the population must pass for feasible by itself, whatever crossing, time warp and tilts did on the way.
func TestBreedingKeepsEveryKindOfProblemFeasible(t *testing.T) {
	bred := int64(0)
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 9))
		problem := testkit.RandomProblem(random, 8+random.IntN(25), testkit.RandomFeatures(random))
		if seed%4 == 0 {
			testkit.WithLimits(problem)
		}
		in := compile(t, problem)
		d := trial{config: manyFounders + "elite.region = 8", iterations: 2500, Settings: Settings{Settings: search.Settings{Threads: 1 + int(seed%2)}}}.run(t, in)
		for rank := range d.population.Len() {
			plan := d.population.At(rank)
			again := search.Assess(in, plan.Sequences, d.team.Requests)
			require.Equal(t, plan.Unassigned, again.Unassigned, "seed %d", seed)
			require.InDelta(t, plan.Cost, again.Cost, 1e-6, "seed %d", seed)
			require.False(t, plan.Beats(d.Best().Score, in), "seed %d", seed)
		}
		bred += d.tally("route-exchange").Calls
	}
	assert.Greater(t, bred, int64(200))
}

func TestBreedingOnSeveralThreadsRepeats(t *testing.T) {
	in := compile(t, scattered(1, 50, models.Vehicle{Capacity: new(7.0)}, windowed))
	tr := trial{config: manyFounders, iterations: 6000, Settings: Settings{Settings: search.Settings{Threads: 3}}}
	first, second := tr.run(t, in), tr.run(t, in)
	assert.Positive(t, first.tally("route-exchange").Calls)
	assert.Equal(t, first.Tallies(), second.Tallies())
	assert.Equal(t, first.Best(), second.Best())
}

func TestTheFleetMixIsADecisionOfTheSearch(t *testing.T) {
	const parcels = 100
	in := compile(t, vansAndLorries(1, parcels))
	with := trial{config: manyFounders + "recombination.times = 0", iterations: 8000}.run(t, in).Best()
	without := trial{config: manyFounders + "recombination.times = 0\nelite.tilt = false\ngreedy.shrink_vehicles = 0", iterations: 8000}.run(t, in).Best()
	assert.Equal(t, parcels/5, with.Routes, "every route is a full van")
	assert.Less(t, with.Cost, without.Cost)
}

func TestRecombinationGetsTimeByWhatItGains(t *testing.T) {
	calls := func(gains bool) (calls int) {
		d := trial{config: "recombination.times = 100", iterations: 1}.run(t, compile(t, scattered(1, 5, models.Vehicle{}, nil)))
		s := d.schedule.(*rounds)
		s.allowance = allowance{share: d.method.Recombination.Share}
		for range 40 {
			s.playGeneration(round{budget: search.Budget{Iterations: 100}}, true, func(r round) bool {
				if r.recombination != nil {
					calls++
					d.lastRecombination.Improved, d.lastRecombination.Cost = gains, 0
				}
				return true
			})
		}
		return calls
	}
	assert.Greater(t, calls(true), 30)
	assert.InDelta(t, 4, calls(false), 2, "it is still tried now and then")
}

func TestALoneCoolingIsTiltedByHowFullTheVehiclesAre(t *testing.T) {
	in := compile(t, scattered(1, 40, models.Vehicle{Capacity: new(4.0)}, windowed))
	thread := trial{iterations: 10}.run(t, in).threads[0]
	assert.Positive(t, thread.loneToll(11), "ten routes would hold the load")
	assert.Zero(t, thread.loneToll(13))
	assert.Negative(t, thread.loneToll(16))

	routes := func(toll float64) int {
		thread.improveWithToll(t.Context(), search.Budget{Iterations: 1000}, coolingTo(1, 0.1), toll)
		return len(thread.Solution.Routes())
	}
	assert.Greater(t, routes(-maxToll), routes(maxToll))
}
