package recombine

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

const (
	// minBatch is the fewest candidates worth another solve of the LP.
	minBatch = 100
	// dualNoise is the part of a column's cost within which a library's reduced costs cannot be told from 0.
	dualNoise = 1e-7
)

// sift solves the relaxation over all candidates by sifting: the LP starts with the incumbent and takes in the
// candidates that its duals favour. It returns the LP's value, which bounds the pool but not the problem, and
// false if the context ended before there were any duals.
func (c *cover) sift(ctx context.Context, solver mip.Solver) (value float64, priced bool, err error) {
	model := mip.Model{Rows: c.base.Rows, Columns: slices.Clone(c.base.Columns)}
	inside := make([]bool, c.len())
	// The incumbent alone is so degenerate that its duals say nothing, so a spread of others joins it.
	batch := max(2*len(c.base.Rows), minBatch)
	for i := range inside {
		if i < c.incumbent || i%(c.len()/batch+1) == 0 {
			model.AddColumn(c.column(i))
			inside[i] = true
		}
	}
	lp, err := solver.NewLP(&model)
	if errors.Is(err, errors.ErrUnsupported) {
		c.spreadCosts()
		return 0, true, nil
	}
	if err != nil {
		return 0, false, err
	}
	defer lp.Close()
	for {
		result, err := lp.Solve(ctx)
		if err != nil || result.Status != mip.Optimal {
			return value, priced, err
		}
		if len(result.Duals) != len(model.Rows) {
			return 0, false, fmt.Errorf("the solver %s gave %d duals for %d rows", solver.Name(), len(result.Duals), len(model.Rows))
		}
		value, priced = result.Objective, true
		c.reduce(result.Duals)
		wanted := c.cheapest(batch, func(i int) bool { return !inside[i] && c.reduced[i] < -dualNoise*math.Abs(c.costs[i]) })
		if len(wanted) == 0 {
			return value, true, nil
		}
		columns := make([]mip.Column, len(wanted))
		for k, i := range wanted {
			columns[k], inside[i] = c.column(i), true
		}
		if err := lp.AddColumns(columns); err != nil {
			return 0, false, err
		}
	}
}

// spreadCosts ranks the candidates without an LP, by their cost for each row that they touch. As reduced costs
// those rule out no candidate, since none costs more than the incumbent.
func (c *cover) spreadCosts() {
	c.reduced = c.reduced[:0]
	for i := range c.costs {
		c.reduced = append(c.reduced, c.costs[i]/float64(len(c.column(i).Entries)))
	}
}
