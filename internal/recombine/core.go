package recombine

import (
	"context"
	"fmt"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

// coreMIP is a MIP over some of the candidates.
type coreMIP struct {
	// candidates says what the model's columns after the base's are. The incumbent comes first.
	candidates []int
	model      mip.Model
	start      []float64
}

// core takes the incumbent and at most size more candidates, leaving out those whose reduced cost
// reaches the gap, since they cannot be part of anything better. It follows sift.
func (c *cover) core(size int, gap float64) *coreMIP {
	return c.coreOf(c.incumbents(), c.cheapest(size, func(i int) bool { return i >= c.incumbent && c.reduced[i] < gap }))
}

// coreOf starts from some candidates, which must serve what the incumbent does, and may also take the others.
func (c *cover) coreOf(chosen, others []int) *coreMIP {
	core := &coreMIP{
		candidates: slices.Concat(chosen, others),
		model:      mip.Model{Rows: slices.Clone(c.base.Rows), Columns: slices.Clone(c.base.Columns)},
		start:      slices.Concat(c.start, slices.Repeat([]float64{1}, len(chosen)), make([]float64, len(others))),
	}
	for _, i := range core.candidates {
		column := c.column(i)
		column.Upper, column.Integer = 1, true
		core.model.AddColumn(column)
	}
	return core
}

// choice is the outcome of a core's MIP.
type choice struct {
	// candidates is the best set found. It is nil if there is none.
	candidates []int
	cost       float64
	// proved says that the core holds nothing better.
	proved bool
}

// solve runs the MIP from the incumbent.
func (c *coreMIP) solve(ctx context.Context, solver mip.Solver, options mip.Options) (choice, error) {
	options.Start = c.start
	result, err := solver.Solve(ctx, &c.model, options)
	chosen := choice{cost: result.Objective, proved: result.Status != mip.Stopped}
	if err != nil || result.Values == nil {
		return chosen, err
	}
	if len(result.Values) != len(c.model.Columns) {
		return chosen, fmt.Errorf("the solver %s gave %d values for %d columns", solver.Name(), len(result.Values), len(c.model.Columns))
	}
	for k, value := range result.Values[c.firstCandidate():] {
		if value > 0.5 {
			chosen.candidates = append(chosen.candidates, c.candidates[k])
		}
	}
	return chosen, nil
}

func (c *coreMIP) firstCandidate() int { return len(c.model.Columns) - len(c.candidates) }

// forbid cuts off every solution that holds all these candidates.
func (c *coreMIP) forbid(candidates []int) {
	terms := make([]mip.Entry, len(candidates))
	for k, i := range candidates {
		terms[k] = mip.Entry{Index: c.firstCandidate() + slices.Index(c.candidates, i), Value: 1}
	}
	c.model.AddRow(mip.Row{Lower: math.Inf(-1), Upper: float64(len(terms) - 1)}, terms...)
}
