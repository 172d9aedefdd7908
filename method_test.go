package routeweave_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave"
	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/lns"
	"example.com/routeweave/models"
	"example.com/routeweave/models/formats"
)

// ownProblems gives each method the features of its paper's problem.
var ownProblems = map[string]testkit.Features{
	"dumez-lns":     {Options: true, Fleet: true},
	"naccache-alns": {Pickups: true},
	"ali-alns":      {Options: true, Installation: true, Skills: true},
	"alvarez-ils":   {Crews: true},
	"alvarez-lns":   {Crews: true},
	"bae-moon-nn":   {Installation: true, Depots: true, TimeCost: true},
	"bae-moon-ga":   {Installation: true, Depots: true, TimeCost: true},
}

func byMethod(method string, iterations int64) routeweave.Options {
	options := searchOnly(iterations)
	options.Method = method
	return options
}

func readCase(t *testing.T, name string) *models.Problem {
	input, err := formats.ReadProblem(t.Context(), "testdata/cases/"+name+".json", formats.ReadOptions{})
	require.NoError(t, err)
	return input.Problem
}

func TestMethodsMatchEnumerationOnTheirOwnProblems(t *testing.T) {
	for method, name := range map[string]string{
		"dumez-lns": "options-1", "naccache-alns": "pickups-1", "ali-alns": "installation-1",
		"alvarez-ils": "crew-1", "alvarez-lns": "crew-1", "bae-moon-ga": "bae-moon-70",
	} {
		problem := readCase(t, name)
		optimum, _, _ := testkit.Enumerate(problem)
		plan, err := routeweave.Solve(t.Context(), problem, byMethod(method, 3000))
		require.NoError(t, err)
		assert.InDelta(t, optimum, plan.Cost, 1e-5, method)
		assert.Equal(t, method, plan.Method)
	}
}

func TestMethodsRepeatAndStopWhenCancelled(t *testing.T) {
	for method, features := range ownProblems {
		problem := testkit.RandomProblem(rand.New(rand.NewPCG(1, 5)), 20, features)
		for r := 0; r < len(problem.Requests) && !features.Options; r++ {
			options := problem.Requests[r].Options
			problem.Requests[r].Options = options[len(options)-1:]
		}
		options := byMethod(method, 150)
		if options.Threads = 2; method == "dumez-lns" {
			options.MIP, options.Config = "auto", "recombination.every = 30"
		}
		first, err := routeweave.Solve(t.Context(), problem, options)
		require.NoError(t, err, method)
		second, err := routeweave.Solve(t.Context(), problem, options)
		require.NoError(t, err)
		assert.Equal(t, first.Routes, second.Routes, method)

		ctx, cancel := context.WithCancel(t.Context())
		options.Iterations, options.Progress = 1<<50, func(routeweave.Progress) { cancel() }
		_, err = routeweave.Solve(ctx, problem, options)
		require.NoError(t, err, method)
		cancel()
		_, err = routeweave.Solve(ctx, problem, options)
		require.NoError(t, err, method)
	}
}

// refusals says which features each method's paper leaves out.
var refusals = map[string][]string{
	"dumez-lns": {"pickups", "installations", "crew"}, "naccache-alns": {"options", "installations", "crew"}, "ali-alns": {"pickups", "crew"},
	"alvarez-ils": {"options", "pickups", "installations"}, "alvarez-lns": {"options", "pickups", "installations"},
	"bae-moon-nn": {"options", "pickups", "crew"}, "bae-moon-ga": {"options", "pickups", "crew"},
}

func featuresOf(problem *models.Problem) map[string]bool {
	has := map[string]bool{}
	for _, request := range problem.Requests {
		for i, option := range request.Options {
			has["options"] = has["options"] || i > 0
			has["pickups"] = has["pickups"] || len(option.Pickups) > 0
			has["installations"] = has["installations"] || option.Installation != nil
		}
	}
	for _, vehicle := range problem.Vehicles {
		if crew := vehicle.Crew; crew != nil && crew.Max > max(crew.Min, 1) {
			has["crew"] = has["crew"] || problem.CrewLimit == nil || *problem.CrewLimit > max(crew.Min, 1)
		}
	}
	return has
}

func TestMethodsRefuseJustWhatTheirPapersLeaveOutAndSolveTheRest(t *testing.T) {
	complete := map[string]int{}
	for seed := range uint64(100) {
		rng := rand.New(rand.NewPCG(seed, 6))
		problem := testkit.RandomProblem(rng, 1+rng.IntN(8), testkit.RandomFeatures(rng))
		if seed%3 == 0 {
			testkit.WithLimits(problem)
		}
		has := featuresOf(problem)
		for method, lacks := range refusals {
			plan, err := routeweave.Solve(t.Context(), problem, byMethod(method, 20))
			if i := slices.IndexFunc(lacks, func(feature string) bool { return has[feature] }); i >= 0 {
				require.ErrorIs(t, err, routeweave.ErrInput, "seed %d, %s", seed, method)
				require.Regexp(t, method+" cannot handle this problem, which has .*"+lacks[i], err.Error())
				continue
			}
			require.NoError(t, err, "seed %d, %s", seed, method)
			if len(plan.Unassigned) == 0 {
				complete[method]++
			}
		}
		options := searchOnly(300)
		options.Config = "ruins.cluster = 5\nruins.worst-request = 5\nrecreates = {regret-2 = 3, ejection = 3, temporal = 3}"
		_, err := routeweave.Solve(t.Context(), problem, options)
		require.NoError(t, err, "seed %d", seed)
	}
	for method := range refusals {
		assert.Greater(t, complete[method], 10, method)
	}
}

// The driver's tests show what recombination gains. This one shows that Solve and the recipes, as they come, reach it.
// Only the default method can do so without a library.
func TestMethodsThatRecombineDoSoUnasked(t *testing.T) {
	solver := backendtest.All(t)[0]
	for method, iterations := range map[string]int64{"lns-spp": 2000, "dumez-lns": 3 * 20_000} {
		for library, recombines := range map[string]bool{solver.Name(): true, routeweave.None: method == "lns-spp"} {
			options, recombined := byMethod(method, iterations), false
			options.MIP, options.OperatorStats = library, func(stats []routeweave.OperatorStats) {
				recombined = slices.ContainsFunc(stats, func(row routeweave.OperatorStats) bool { return row.Kind == "recombination" && row.Calls > 0 })
			}
			_, err := routeweave.Solve(t.Context(), readCase(t, "options-1"), options)
			require.NoError(t, err)
			assert.Equal(t, recombines, recombined, "%s with %s", method, library)
		}
	}
}

func TestAMethodWithoutLimitsTakesItsPapersBudget(t *testing.T) {
	plan, err := routeweave.Solve(t.Context(), readCase(t, "pickups-1"), byMethod("naccache-alns", 0))
	require.NoError(t, err)
	assert.EqualValues(t, 100_000, plan.Iterations)
}

func TestStatisticsLeaveTheDefaultMethodsRoutesAlone(t *testing.T) {
	problem, options := testkit.RandomProblem(rand.New(rand.NewPCG(1, 7)), 30, testkit.Features{}), searchOnly(500)
	plain, err := routeweave.Solve(t.Context(), problem, options)
	require.NoError(t, err)
	var stats []routeweave.OperatorStats
	options.OperatorStats = func(all []routeweave.OperatorStats) { stats = all }
	counted, err := routeweave.Solve(t.Context(), problem, options)
	require.NoError(t, err)
	assert.Equal(t, plain.Routes, counted.Routes)
	calls := map[string]int64{}
	for _, row := range stats {
		calls[row.Kind] += row.Calls
	}
	assert.Equal(t, []int64{plain.Iterations, plain.Iterations}, []int64{calls["ruin"], calls["recreate"]})
}

func TestARecipeAsAValueRunsAsItsNameAndTextDo(t *testing.T) {
	problem, named, typed := readCase(t, "options-1"), byMethod("ali-alns", 30), searchOnly(30)
	named.Config = "acceptance = 'record'\nruins.zone = 2"
	typed.Recipe = lns.Ali()
	typed.Recipe.Acceptance, typed.Recipe.Ruins["zone"] = lns.RecordToRecord, 2
	var seen []string
	for _, options := range []routeweave.Options{named, typed} {
		var calls []any
		options.OperatorStats = func(stats []routeweave.OperatorStats) {
			for _, row := range stats {
				calls = append(calls, row.Name, row.Calls, row.Accepted)
			}
		}
		plan, err := routeweave.Solve(t.Context(), problem, options)
		require.NoError(t, err)
		seen = append(seen, fmt.Sprint(plan.Method, plan.Routes, calls))
	}
	assert.Equal(t, seen[0], seen[1])

	typed.Method = "dumez-lns"
	_, err := routeweave.Solve(t.Context(), problem, typed)
	assert.ErrorIs(t, err, routeweave.ErrInput)
}

func TestAWrongCustomRuinIsBadInput(t *testing.T) {
	options := searchOnly(100_000)
	options.Ruin = func([][]int, int, *rand.Rand) []int { return []int{-1} }
	_, err := routeweave.Solve(t.Context(), readCase(t, "options-1"), options)
	assert.ErrorIs(t, err, routeweave.ErrInput)
	assert.ErrorContains(t, err, "chose request -1")

	options.Method = "alvarez-ils"
	_, err = routeweave.Solve(t.Context(), readCase(t, "crew-1"), options)
	assert.ErrorContains(t, err, "no use for a ruin operator")
}

// A ruin operator of one's own removes the last request of every route. Here it replaces the method's.
func ExampleOptions_ruin() {
	problem := &models.Problem{
		Locations: []models.Location{{ID: "hub", X: new(0.0), Y: new(0.0)}},
		Vehicles:  []models.Vehicle{{ID: "van", Depots: []string{"hub"}, Capacity: new(2.0)}},
	}
	for _, x := range []float64{10, -10, 20, -20} {
		id := fmt.Sprint(x)
		problem.Locations = append(problem.Locations, models.Location{ID: id, X: &x, Y: new(0.0)})
		problem.Requests = append(problem.Requests, models.Request{ID: id, Options: []models.Option{{Delivery: models.Stop{Location: id, Demand: 1}}}})
	}
	plan, err := routeweave.Solve(context.Background(), problem, routeweave.Options{
		Method: "ali-alns", Iterations: 200, Threads: 1,
		Config: "ruins = {custom = 1, nearest = 0}",
		Ruin: func(routes [][]int, _ int, _ *rand.Rand) (remove []int) {
			for _, route := range routes {
				remove = append(remove, route[len(route)-1])
			}
			return remove
		},
		OperatorStats: func(stats []routeweave.OperatorStats) {
			fmt.Println(stats[0].Kind, stats[0].Name, "ran", stats[0].Calls, "times")
		},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("cost", plan.Cost)
	// Output:
	// ruin custom ran 200 times
	// cost 80
}
