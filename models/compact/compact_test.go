package compact

import (
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/internal/native"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/mip"
	"example.com/routeweave/models"
)

var seeds = flag.Uint64("seeds", 40, "random problems for the property tests")

var cases = filepath.Join("..", "..", "testdata", "cases")

func readCase(t testing.TB, name string) *models.Problem {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(cases, name+".json"))
	require.NoError(t, err)
	return parse(t, string(data))
}

func parse(t testing.TB, text string) *models.Problem {
	t.Helper()
	problem, err := models.ParseProblem([]byte(text))
	require.NoError(t, err)
	return problem
}

func build(t testing.TB, problem *models.Problem, options Options) *Model {
	t.Helper()
	model, err := Build(t.Context(), problem, options)
	require.NoError(t, err)
	return model
}

func requireOptimum(t *testing.T, model *Model, solver mip.Solver, cost float64, vehicles int) {
	t.Helper()
	result, err := model.Solve(t.Context(), solver, nil)
	require.NoError(t, err)
	requireProof(t, model, result, cost, vehicles)
}

// requireProof also checks that the plan, fed back as a start, is a solution of the same cost.
func requireProof(t *testing.T, model *Model, result Result, cost float64, vehicles int) {
	t.Helper()
	require.Equal(t, mip.Optimal, result.Status)
	require.Empty(t, models.Check(model.problem, result.Plan).Violations)
	require.InDelta(t, cost, result.Plan.Cost, 1e-4)
	require.InDelta(t, cost, result.Bound, 1e-3)
	if model.problem.Objective == models.MinVehicles {
		require.Equal(t, vehicles, result.Plan.Vehicles)
		require.Equal(t, vehicles, result.VehiclesBound)
	}
	values := model.valuesOf(result.Plan)
	require.True(t, native.Feasible(&model.mip, values))
	require.InDelta(t, cost, native.Cost(&model.mip, values), 1e-4)
}

func TestCasesReachTheirOptima(t *testing.T) {
	file, err := os.Open(filepath.Join(cases, "optima.csv"))
	require.NoError(t, err)
	rows, err := csv.NewReader(file).ReadAll()
	require.NoError(t, err)
	require.NoError(t, file.Close())
	for _, solver := range backendtest.All(t) {
		for _, row := range rows[1:] {
			t.Run(solver.Name()+"/"+row[0], func(t *testing.T) {
				t.Parallel()
				vehicles, err := strconv.Atoi(row[1])
				require.NoError(t, err)
				cost, err := strconv.ParseFloat(row[2], 64)
				require.NoError(t, err)
				requireOptimum(t, build(t, readCase(t, row[0]), Options{}), solver, cost, vehicles)
			})
		}
	}
}

// loosen removes limits and times at random, which leaves the horizon and the order rows to do their work.
func loosen(random *rand.Rand, problem *models.Problem) {
	endless, instant := random.IntN(3) == 0, random.IntN(3) == 0
	for v := range problem.Vehicles {
		if endless {
			problem.Vehicles[v].Shift = nil
		}
	}
	change := func(s *models.Stop) {
		if endless && random.IntN(2) == 0 {
			s.Window = nil
		}
		if instant {
			s.Service, s.Location = 0, fmt.Sprint("home", random.IntN(2))
		}
	}
	for _, request := range problem.Requests {
		for o := range request.Options {
			change(&request.Options[o].Delivery)
			for p := range request.Options[o].Pickups {
				change(&request.Options[o].Pickups[p])
			}
		}
	}
}

// hasty limits a solver's nodes, since lp_solve needs very many on a few plain models.
type hasty struct{ mip.Solver }

func (h hasty) Solve(ctx context.Context, model *mip.Model, options mip.Options) (mip.Result, error) {
	options.NodeLimit = 1000
	return h.Solver.Solve(ctx, model, options)
}

func TestAgreesWithEnumeration(t *testing.T) {
	for _, solver := range backendtest.All(t) {
		t.Run(solver.Name(), func(t *testing.T) {
			open := 0
			for seed := range *seeds {
				t.Run(fmt.Sprint(seed), func(t *testing.T) {
					if requireAgreement(t, hasty{solver}, seed) == mip.Stopped {
						open++
					}
				})
			}
			t.Logf("%d of %d problems were left open", open, *seeds)
			assert.LessOrEqual(t, open, int(*seeds/10))
		})
	}
}

// requireAgreement checks that bound ≤ optimum ≤ plan on a random problem.
func requireAgreement(t *testing.T, solver mip.Solver, seed uint64) mip.Status {
	random := rand.New(rand.NewPCG(seed, 5))
	requests, features := 2+random.IntN(2), testkit.RandomFeatures(random)
	if seed%3 == 1 { // features that allow pooled classes, which a free mix seldom does
		requests, features.Pickups, features.Depots, features.Duration, features.TimeCost = 4, false, false, false, false
	}
	problem := testkit.RandomProblem(random, requests, features)
	loosen(random, problem)
	model := build(t, problem, Options{Plain: seed%3 == 0})
	cost, vehicles, feasible := testkit.Enumerate(problem)
	result, err := model.Solve(t.Context(), solver, nil)
	require.NoError(t, err)
	switch {
	case !feasible:
		require.Nil(t, result.Plan)
	case result.Status != mip.Stopped:
		requireProof(t, model, result, cost, vehicles)
	default:
		require.LessOrEqual(t, result.Bound, cost+1e-4)
		require.LessOrEqual(t, result.VehiclesBound, vehicles)
		if result.Plan != nil && problem.Objective == models.MinCost {
			require.GreaterOrEqual(t, result.Plan.Cost, cost-1e-4)
		}
	}
	return result.Status
}
