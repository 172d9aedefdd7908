package colgen

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/backend/backendtest"
	"example.com/routeweave/internal/routing"
	"example.com/routeweave/internal/testkit"
	"example.com/routeweave/mip"
	"example.com/routeweave/models"
)

func compile(t testing.TB, problem *models.Problem) *routing.Instance {
	t.Helper()
	require.NoError(t, problem.Validate())
	in, err := routing.Compile(context.Background(), problem)
	require.NoError(t, err)
	return in
}

func randomProblem(seed uint64, requests int) *models.Problem {
	rng := rand.New(rand.NewPCG(seed, 5))
	return testkit.RandomProblem(rng, requests, testkit.RandomFeatures(rng))
}

// requireClosed runs without a plan to start from, and compares every report with brute force.
func requireClosed(t *testing.T, solver mip.Solver, problem *models.Problem) {
	t.Helper()
	cost, vehicles, feasible := testkit.Enumerate(problem)
	in := compile(t, problem)
	result, err := Run(t.Context(), in, Job{Solver: solver, OnBound: func(r Result) {
		if feasible {
			require.False(t, r.Infeasible)
			require.LessOrEqual(t, r.Bound, cost+1e-6)
			require.LessOrEqual(t, r.Vehicles, vehicles)
		}
	}})
	require.NoError(t, err)
	require.Equal(t, !feasible, result.Infeasible)
	if !feasible {
		return
	}
	require.True(t, result.Optimal, "%+v, want %v", result, cost)
	require.InDelta(t, cost, result.Bound, 1e-5)
	plan, err := in.Plan(result.Trips)
	require.NoError(t, err)
	require.Empty(t, models.Check(problem, plan).Violations)
	require.Empty(t, plan.Unassigned)
	require.InDelta(t, cost, plan.Cost, 1e-5)
}

func TestClosesEveryCase(t *testing.T) {
	paths, err := filepath.Glob("../../testdata/cases/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, solver := range backendtest.All(t) {
		for _, path := range paths {
			t.Run(solver.Name()+"/"+filepath.Base(path), func(t *testing.T) {
				data, err := os.ReadFile(path)
				require.NoError(t, err)
				problem, err := models.ParseProblem(data)
				require.NoError(t, err)
				requireClosed(t, solver, problem)
			})
		}
	}
}

func TestClosesRandomProblems(t *testing.T) {
	solver := backendtest.One(t, "highs")
	for seed := range uint64(200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { requireClosed(t, solver, randomProblem(seed, 3+int(seed%3))) })
	}
}
