package driver

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/internal/plans"
	"example.com/routeweave/internal/routepool"
	"example.com/routeweave/internal/search"
	"example.com/routeweave/internal/solution/solutiontest"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/lns"
	"example.com/routeweave/models"
)

// Each test here fails if a phase of the search is removed, since it compares runs with and without it.

// The pool is given the routes of a long run. Only recombination can bring a short run up to that plan.
func TestRecombinationReachesThePlanInThePool(t *testing.T) {
	in := compile(t, scattered(1, 60, models.Vehicle{Capacity: new(7.0)}, windowed))
	good, seeds := trial{iterations: 20_000}.run(t, in).Best(), routepool.New(in)
	for _, sequence := range good.Sequences {
		seeds.Add(sequence, solutiontest.Cost(in, sequence))
	}
	for _, solver := range backendtest.All(t) {
		for name, configs := range map[string][2]string{
			Default:     {"", "recombination.times = 0"},
			"dumez-lns": {"recombination = {every = 20, stall = 1}", "recombination.every = 0"},
		} {
			settings := Settings{Solver: solver, Seeds: seeds}
			with, without := trial{name, configs[0], 40, settings}.run(t, in), trial{name, configs[1], 40, settings}.run(t, in)
			assert.LessOrEqual(t, with.Best().Cost, good.Cost+1e-6, name)
			assert.Greater(t, without.Best().Cost, 1.01*good.Cost, name)
			assert.Positive(t, with.tally("covering").Best, name)
		}
	}
}

// Without seeds, a gain can only come from routes that the search itself has pooled.
func TestRecombinationFindsPlansThatTheSearchHadNot(t *testing.T) {
	settings := Settings{Solver: backendtest.All(t)[0]}
	for _, test := range []struct {
		name, config string
		features     testkit.Features
	}{
		{Default, "", testkit.Features{Options: true}},
		{Default, "", testkit.Features{Installation: true, Depots: true}},
		{"dumez-lns", "recombination = {every = 150, stall = 1}", testkit.Features{Options: true, Depots: true}},
	} {
		var gains int64
		for seed := range uint64(4) {
			gains += trial{test.name, test.config, 400, settings}.run(t, compile(t, randomProblem(seed, 30, test.features))).tally("covering").Best
		}
		assert.Positive(t, gains, test)
	}
}

// A van takes two parcels, but the drive between any two stops is far longer than two round trips. So only force joins them.
func TestFleetReductionSavesRoutes(t *testing.T) {
	const pairs = 15
	problem := scattered(1, 2*pairs, models.Vehicle{Capacity: new(2.0)}, nil)
	legs := make(models.Matrix, len(problem.Locations))
	for from := range legs {
		legs[from] = slices.Repeat([]float64{1000}, len(legs))
		legs[from][0], legs[0][from], legs[from][from] = 1, 1, 0
	}
	problem.Objective, problem.Matrices = models.MinVehicles, map[string]models.Matrices{models.DefaultProfile: {Distance: legs}}
	in := compile(t, problem)
	for _, name := range []string{Default, "dumez-lns", "ali-alns"} {
		with := trial{name: name, iterations: 1000}.run(t, in)
		assert.Equal(t, pairs, with.Best().Routes, name)
		assert.Positive(t, with.tally("route-removal").Accepted, name)
		assert.Greater(t, trial{name: name, config: "fleet_share = 0", iterations: 1000}.run(t, in).Best().Routes, pairs, name)
	}
}

func TestFleetReductionSavesWorkers(t *testing.T) {
	van := models.Vehicle{FixedCost: 100_000, Crew: &models.Crew{Max: 3, Cost: 10_000}}
	saved := 0
	for seed := range uint64(6) {
		in := compile(t, scattered(seed, 50, van, func(random *rand.Rand) models.Stop {
			stop := windowed(random)
			stop.Service = 40
			return stop
		}))
		d := trial{config: "fleet_share = 0", iterations: 20}.run(t, in)
		thread := d.threads[0]
		thread.begin(d.Best())
		crew, routes := thread.Solution.Crew(), len(thread.Solution.Routes())
		thread.shrinkFleet(t.Context(), search.Budget{Iterations: 2000})
		assert.True(t, thread.IsComplete())
		saved += crew - thread.Solution.Crew()
		assert.LessOrEqual(t, len(thread.Solution.Routes()), routes)
	}
	assert.GreaterOrEqual(t, saved, 5)
}

// One long route. The ruin takes single stops, so only segment exchange can undo a crossing of long stretches.
func TestSegmentExchangeShortensLongRoutes(t *testing.T) {
	const singleStops = "ruins = {default = 0, random = 1}\nsize.most_count = 1\n"
	var with, without float64
	for seed := range uint64(3) {
		in := compile(t, scattered(seed, 150, models.Vehicle{}, nil))
		with += trial{config: singleStops, iterations: 5000}.run(t, in).Best().Cost
		without += trial{config: singleStops + "polish.between = []", iterations: 5000}.run(t, in).Best().Cost
	}
	assert.Less(t, with, 0.98*without)
}

func TestThreadsThatShareOutALargeProblemKeepItsLimits(t *testing.T) {
	in := compile(t, randomProblem(3, 300, testkit.Features{Options: true}))
	d := trial{Settings: Settings{Settings: search.Settings{Threads: 2}}}.prepare(t, in)
	budget := search.Budget{Iterations: 4000}
	require.NoError(t, d.construct(t.Context(), budget))
	var before float64
	divided := 0
	for r := range d.schedule.rounds(t.Context(), budget) {
		if r.work != improveRegions {
			require.NoError(t, d.play(t.Context(), r))
			continue
		}
		before = cmp.Or(before, d.Best().Cost)
		divided++
		require.NoError(t, d.playRegions(t.Context(), r))
		require.Zero(t, d.stitched.Unassigned, "the regions' limits add up to the problem's")
	}
	assert.Equal(t, epochs, divided)
	assert.Less(t, d.Best().Cost, before)
	_, err := plans.Checked(in, d.Best().Sequences)
	assert.NoError(t, err)
}

func TestAPeriodicRestartGoesBackToTheFirstSolution(t *testing.T) {
	d := trial{name: "alvarez-lns", config: "restart = 30"}.prepare(t, compile(t, randomProblem(1, 20, testkit.Features{})))
	budget := search.Budget{Iterations: 100}
	require.NoError(t, d.construct(t.Context(), budget))
	var seen []string
	for r := range d.schedule.rounds(t.Context(), budget) {
		seen = append(seen, fmt.Sprint(r.from == fromFirst, r.budget.Iterations))
		require.NoError(t, d.play(t.Context(), r))
	}
	assert.Equal(t, []string{"false 30", "true 30", "true 30", "true 10"}, seen)
}

func TestThePeriodAdaptsAfterTwoAlike(t *testing.T) {
	s := &periods{Driver: &Driver{method: lns.Dumez()}, every: 20_000}
	var seen []int64
	for _, success := range []bool{true, false, true, true, false, false} {
		s.adapt(success)
		seen = append(seen, s.every)
	}
	assert.Equal(t, []int64{20_000, 20_000, 20_000, 25_000, 25_000, 18_750}, seen)
}

func TestTheSteadyLoopDoesNotAllocate(t *testing.T) {
	for name, features := range map[string]testkit.Features{
		"options": {Options: true, Duration: true}, "pickups": {Pickups: true}, "crews": {Crews: true}, "installations": {Installation: true, TimeCost: true},
	} {
		thread := trial{config: "recombination.times = 0", iterations: 3000}.run(t, compile(t, randomProblem(1, 30, features))).threads[0]
		const iterations = 2000
		allocations := testing.AllocsPerRun(2, func() { thread.improve(t.Context(), search.Budget{Iterations: iterations}, coolingTo(0.3, 0.3)) })
		assert.Less(t, allocations, iterations/50.0, name) // those that set a run up, and a route that grows
	}
}

func BenchmarkIteration(b *testing.B) {
	for name, features := range map[string]testkit.Features{
		"dumez-lns": {Options: true}, "naccache-alns": {Pickups: true}, "ali-alns": {Installation: true},
		"alvarez-lns": {Crews: true}, "alvarez-ils": {Crews: true},
	} {
		b.Run(name, func(b *testing.B) {
			d := trial{name: name}.prepare(b, compile(b, testkit.RandomProblem(rand.New(rand.NewPCG(1, 4)), 50, features)))
			b.ReportAllocs()
			b.ResetTimer()
			require.NoError(b, d.Run(b.Context(), search.Budget{Iterations: int64(b.N)}))
		})
	}
}
