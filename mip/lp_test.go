package mip_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/mip"
)

func newLP(t testing.TB, solver mip.Solver, model *mip.Model) mip.LP {
	t.Helper()
	lp, err := solver.NewLP(model)
	require.NoError(t, err)
	t.Cleanup(lp.Close)
	return lp
}

func solveLP(t testing.TB, lp mip.LP) mip.Result {
	t.Helper()
	result, err := lp.Solve(t.Context())
	require.NoError(t, err)
	return result
}

func TestRelaxationAndDuals(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		result := solveLP(t, newLP(t, solver, knapsack()))
		assert.InDeltaSlice(t, []float64{1, 0.5, 0}, result.Values, 1e-9)
		assert.InDeltaSlice(t, []float64{-7.0 / 4}, result.Duals, 1e-9) // the split item's worth by weight
		assert.InDelta(t, -13.5, result.Bound, 1e-9)
	})
}

// change makes one random change to both the LP and the model.
func change(random *rand.Rand, lp mip.LP, model *mip.Model) error {
	i, j := random.IntN(len(model.Rows)), random.IntN(len(model.Columns))
	lower, upper := randomLimits(random)
	switch kind := random.IntN(8); {
	case kind == 0:
		row, terms := mip.Row{Lower: lower, Upper: upper}, randomEntries(random, len(model.Columns))
		model.AddRow(row, terms...)
		return lp.AddRow(row, terms)
	case kind == 1 && len(model.Columns) > 1:
		model.Columns = slices.Delete(model.Columns, j, j+1)
		return lp.DeleteColumns([]int{j})
	case kind == 2 && len(model.Rows) > 1:
		deleteRow(model, i)
		return lp.DeleteRows([]int{i})
	case kind == 3:
		model.Columns[j].Lower, model.Columns[j].Upper = lower, upper
		return lp.SetColumnBounds(j, lower, upper)
	case kind == 4:
		model.Columns[j].Cost = random.NormFloat64()
		return lp.SetColumnCost(j, model.Columns[j].Cost)
	case kind == 5:
		model.Rows[i] = mip.Row{Lower: lower, Upper: upper}
		return lp.SetRowBounds(i, lower, upper)
	}
	column := randomColumn(random, len(model.Rows), false)
	model.AddColumn(column)
	return lp.AddColumns([]mip.Column{column})
}

func deleteRow(model *mip.Model, i int) {
	model.Rows = slices.Delete(model.Rows, i, i+1)
	for j := range model.Columns {
		entries := slices.DeleteFunc(model.Columns[j].Entries, func(e mip.Entry) bool { return e.Index == i })
		for k := range entries {
			if entries[k].Index > i {
				entries[k].Index--
			}
		}
		model.Columns[j].Entries = entries
	}
}

func TestEveryChangeKeepsTheLPRight(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		for seed := range uint64(100) {
			random := rand.New(rand.NewPCG(seed, 1))
			model := randomModel(random)
			lp := newLP(t, solver, model)
			for step := range 20 {
				require.NoError(t, change(random, lp, model))
				if random.IntN(3) == 0 {
					continue
				}
				result := solveLP(t, lp)
				require.NotEqual(t, mip.Stopped, result.Status, "seed %d step %d: %v", seed, step, model)
				if result.Status == mip.Optimal {
					requireCertificate(t, model, result)
				} else {
					require.Equal(t, solveLP(t, newLP(t, solver, model)).Status, result.Status, "seed %d step %d", seed, step)
				}
			}
		}
	})
}

func TestColumnGeneration(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		random := rand.New(rand.NewPCG(3, 3))
		model, _ := partitioning(random, 50, 50)
		lp := newLP(t, solver, model)
		for range 30 {
			existing := len(model.Columns)
			for range 20 {
				model.AddColumn(route(random, 50))
			}
			require.NoError(t, lp.AddColumns(model.Columns[existing:]))
			requireCertificate(t, model, solveLP(t, lp))
		}
	})
}

func TestLPSurvivesCancellation(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		model, _ := partitioning(rand.New(rand.NewPCG(4, 4)), 150, 3000)
		lp := newLP(t, solver, model)
		for j, wait := range []time.Duration{0, 100 * time.Microsecond, 5 * time.Millisecond} {
			ctx, cancel := context.WithTimeout(t.Context(), wait)
			result, err := lp.Solve(ctx)
			cancel()
			require.NoError(t, err)
			require.Contains(t, []mip.Status{mip.Stopped, mip.Optimal}, result.Status)
			model.Columns[j].Cost = 1
			require.NoError(t, lp.SetColumnCost(j, 1))
		}
		requireCertificate(t, model, solveLP(t, lp))
	})
}

func TestLPRefusesBadChanges(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		lp := newLP(t, solver, knapsack())
		solveLP(t, lp)
		assert.Error(t, lp.AddColumns([]mip.Column{dense(1, 0, 1, false, 1, 1)}))
		assert.Error(t, lp.AddRow(mip.Row{}, []mip.Entry{{Index: 3, Value: 1}}))
		assert.Error(t, lp.DeleteColumns([]int{1, 0}))
		assert.Error(t, lp.DeleteRows([]int{1}))
		assert.Error(t, lp.SetColumnBounds(-1, 0, 1))
		assert.Error(t, lp.SetColumnCost(0, inf))
		assert.Error(t, lp.SetRowBounds(0, inf, inf))
		assert.InDelta(t, -13.5, solveLP(t, lp).Objective, 1e-9)
		lp.Close()
		_, err := lp.Solve(t.Context())
		assert.ErrorContains(t, err, "closed")
	})
}
