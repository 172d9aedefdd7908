package mip_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/mip"
)

func solve(t *testing.T, solver mip.Solver, model *mip.Model, options mip.Options) mip.Result {
	t.Helper()
	result, err := solver.Solve(t.Context(), model, options)
	require.NoError(t, err)
	return result
}

func TestOptimumWhateverTheStart(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		for _, start := range [][]float64{nil, {0, 1, 1}, {1, 0, 0}, {1, 1, 1}, {1, 0.5, 0}, {1}, {math.NaN(), 0, 0}} {
			result := solve(t, solver, knapsack(), mip.Options{Start: start})
			assert.Equal(t, mip.Optimal, result.Status, start)
			assert.Equal(t, []float64{0, 1, 1}, result.Values, start)
			assert.InDelta(t, -12, result.Objective, 1e-9, start)
			assert.InDelta(t, -12, result.Bound, 1e-6, start)
		}
	})
}

func TestAgreesWithEnumeration(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		for seed := range uint64(400) {
			model := randomModel(rand.New(rand.NewPCG(seed, 0)))
			best, options := inf, mip.Options{Quick: seed%2 == 0}
			enumerate(model, nil, func(values []float64, cost float64) {
				if cost < best && seed%3 == 0 && options.Start == nil || cost < best && seed%9 == 0 {
					options.Start = slices.Clone(values)
				}
				best = min(best, cost)
			})
			result := solve(t, solver, model, options)
			if best == inf {
				require.Equal(t, mip.Infeasible, result.Status, "seed %d", seed)
				continue
			}
			require.Equal(t, mip.Optimal, result.Status, "seed %d", seed)
			require.InDelta(t, best, evaluate(model, result.Values), 1e-6, "seed %d", seed)
			require.InDelta(t, best, result.Bound, 1e-5, "seed %d", seed)
		}
	})
}

func TestStatuses(t *testing.T) {
	one := []mip.Row{{Lower: 1, Upper: 1}}
	cases := map[string]struct {
		model mip.Model
		want  mip.Status
	}{
		"empty":                {mip.Model{}, mip.Optimal},
		"no rows":              {mip.Model{Columns: []mip.Column{dense(-1, 0, 2.5, true)}}, mip.Optimal},
		"no columns":           {mip.Model{Rows: one}, mip.Infeasible},
		"crossed limits":       {mip.Model{Columns: []mip.Column{dense(1, 2, 1, false)}}, mip.Infeasible},
		"no whole value":       {mip.Model{Columns: []mip.Column{dense(1, 0.2, 0.8, true)}}, mip.Infeasible},
		"infeasible LP":        {mip.Model{Rows: one, Columns: []mip.Column{dense(1, 0, 0.5, false, 1)}}, mip.Infeasible},
		"odd sum of even ones": {mip.Model{Rows: one, Columns: []mip.Column{dense(1, 0, 9, true, 2), dense(1, 0, 9, true, -2)}}, mip.Infeasible},
		"unbounded LP":         {mip.Model{Rows: one, Columns: []mip.Column{dense(-1, 0, inf, false, 1), dense(0, 0, inf, false, -1)}}, mip.Unbounded},
		"unbounded MIP":        {mip.Model{Rows: one, Columns: []mip.Column{dense(-1, 0, inf, true, 1), dense(0, 0, inf, true, -1)}}, mip.Unbounded},
		"unbounded, in no row": {mip.Model{Rows: one, Columns: []mip.Column{dense(-1, 0, inf, false), dense(0, 0, 1, false, 1)}}, mip.Unbounded},
		"only the LP is":       {mip.Model{Rows: one, Columns: []mip.Column{dense(-1, 0, inf, false), dense(0, 0, 1, true, 2)}}, mip.Infeasible},
		"free column":          {mip.Model{Rows: one, Columns: []mip.Column{dense(1, -inf, inf, false, -1), dense(0, -inf, inf, false)}}, mip.Optimal},
	}
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		for name, c := range cases {
			result := solve(t, solver, &c.model, mip.Options{})
			assert.Equal(t, c.want, result.Status, name)
			assert.Equal(t, c.want == mip.Optimal, result.Values != nil, name)
		}
	})
}

func TestMalformedModelsAreErrors(t *testing.T) {
	faults := map[string]func(*mip.Model){
		"out of range":         func(m *mip.Model) { m.Columns[1].Entries[0].Index = 1 },
		"repeated":             func(m *mip.Model) { m.Columns[1].Entries = append(m.Columns[1].Entries, mip.Entry{Value: 1}) },
		"unusable coefficient": func(m *mip.Model) { m.Columns[1].Entries[0].Value = inf },
		"unusable cost":        func(m *mip.Model) { m.Columns[1].Cost = math.NaN() },
		"unusable limits":      func(m *mip.Model) { m.Rows[0].Upper = math.NaN() },
	}
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		for message, spoil := range faults {
			model := knapsack()
			spoil(model)
			_, err := solver.Solve(t.Context(), model, mip.Options{})
			assert.ErrorContains(t, err, message)
			_, err = solver.NewLP(model)
			assert.ErrorContains(t, err, message)
		}
	})
}

func requireStoppedWithSolution(t *testing.T, model *mip.Model, start []float64, result mip.Result) {
	t.Helper()
	require.Equal(t, mip.Stopped, result.Status)
	require.InDelta(t, result.Objective, evaluate(model, result.Values), 1e-4)
	require.LessOrEqual(t, result.Objective, evaluate(model, start))
	require.Less(t, result.Bound, result.Objective)
}

func TestNodeLimitRepeats(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		model, start := marketSplit()
		options := mip.Options{Start: start, NodeLimit: 200, Quick: true}
		first := solve(t, solver, model, options)
		requireStoppedWithSolution(t, model, start, first)
		assert.Less(t, first.Objective, evaluate(model, start))
		assert.Positive(t, first.Bound)
		assert.InDelta(t, 200, first.Nodes, 5)
		assert.Equal(t, first, solve(t, solver, model, options))
	})
}

func TestGapEndsTheSearch(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		model, _ := marketSplit()
		result := solve(t, solver, model, mip.Options{Gap: 0.995, Quick: true})
		assert.Equal(t, mip.Optimal, result.Status)
		assert.Less(t, result.Bound, result.Objective-1)
		assert.GreaterOrEqual(t, result.Bound, 0.005*result.Objective)
	})
}

// The model would take hours, so returning at all shows that the context was heeded.
func TestContextStopsTheSearch(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		model, start := marketSplit()
		for _, wait := range []time.Duration{0, time.Millisecond, 100 * time.Millisecond} {
			timed, cancel := context.WithTimeout(t.Context(), wait)
			result, err := solver.Solve(timed, model, mip.Options{Start: start})
			cancel()
			require.NoError(t, err)
			requireStoppedWithSolution(t, model, start, result)

			cancelled, cancel := context.WithCancel(t.Context())
			time.AfterFunc(wait, cancel)
			result, err = solver.Solve(cancelled, model, mip.Options{Start: start})
			require.NoError(t, err)
			requireStoppedWithSolution(t, model, start, result)
		}
	})
}

func TestConcurrentSolves(t *testing.T) {
	eachSolver(t, func(t *testing.T, solver mip.Solver) {
		model, start := partitioning(rand.New(rand.NewPCG(2, 2)), 24, 60)
		want := solve(t, solver, model, mip.Options{})
		var group sync.WaitGroup
		for range 6 {
			group.Go(func() {
				for range 3 {
					result, err := solver.Solve(t.Context(), model, mip.Options{Start: start, Quick: true})
					assert.NoError(t, err)
					assert.InDelta(t, want.Objective, result.Objective, 1e-6)
				}
			})
		}
		group.Wait()
	})
}
