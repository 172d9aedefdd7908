package pool

import (
	"cmp"
	"context"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

// Cover chooses among candidate columns. A MIP over all of them would be too slow, so it prices them with
// the linear relaxation and hands the MIP a core of the most promising.
type Cover struct {
	// Base has the rows and any columns that are not candidates. Start gives those columns' values in the incumbent.
	Base  mip.Model
	Start []float64
	// Incumbent is how many of the candidates, at the front, make up the best known solution.
	Incumbent int

	costs   []float64
	entries []mip.Entry
	ends    []int
	reduced []float64
}

// Add appends a candidate, a binary column, and copies its entries.
func (c *Cover) Add(cost float64, entries []mip.Entry) {
	c.costs, c.entries = append(c.costs, cost), append(c.entries, entries...)
	c.ends = append(c.ends, len(c.entries))
}

// Len is the number of candidates.
func (c *Cover) Len() int { return len(c.costs) }

// Reset forgets the candidates and keeps their memory.
func (c *Cover) Reset() {
	*c = Cover{costs: c.costs[:0], entries: c.entries[:0], ends: c.ends[:0], reduced: c.reduced[:0]}
}

func (c *Cover) column(i int) mip.Column {
	first := 0
	if i > 0 {
		first = c.ends[i-1]
	}
	return mip.Column{Cost: c.costs[i], Upper: math.Inf(1), Entries: c.entries[first:c.ends[i]:c.ends[i]]}
}

// Price solves the relaxation over all candidates by sifting: the LP starts with the incumbent and takes in the
// candidates that its duals favour. It returns the LP's value, which bounds the pool but not the problem, and
// false if the context ended before there were any duals.
func (c *Cover) Price(ctx context.Context, solver mip.Solver) (value float64, priced bool, err error) {
	model := mip.Model{Rows: c.Base.Rows, Columns: slices.Clone(c.Base.Columns)}
	inside := make([]bool, c.Len())
	// The incumbent alone is so degenerate that its duals say nothing, so a spread of others joins it.
	batch := max(2*len(c.Base.Rows), 100)
	for i := range inside {
		if i < c.Incumbent || i%(c.Len()/batch+1) == 0 {
			model.AddColumn(c.column(i))
			inside[i] = true
		}
	}
	lp, err := solver.NewLP(&model)
	if err != nil {
		return 0, false, err
	}
	defer lp.Close()
	for {
		result, err := lp.Solve(ctx)
		if err != nil || result.Status != mip.Optimal {
			return value, priced, err
		}
		value, priced = result.Objective, true
		c.reduce(result.Duals)
		wanted := c.cheapest(batch, func(i int) bool { return !inside[i] && c.reduced[i] < -1e-7*math.Abs(c.costs[i]) })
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

func (c *Cover) reduce(duals []float64) {
	c.reduced = append(c.reduced[:0], c.costs...)
	first := 0
	for i, end := range c.ends {
		sum := 0.0
		for _, entry := range c.entries[first:end] {
			sum += duals[entry.Index] * entry.Value
		}
		c.reduced[i] -= sum
		first = end
	}
}

// cheapest lists at most n of the eligible candidates, by reduced cost.
func (c *Cover) cheapest(n int, eligible func(int) bool) []int {
	var found []int
	for i := range c.reduced {
		if eligible(i) {
			found = append(found, i)
		}
	}
	slices.SortFunc(found, func(a, b int) int { return cmp.Or(cmp.Compare(c.reduced[a], c.reduced[b]), a-b) })
	return found[:min(n, len(found))]
}

// Core is a MIP over some of the candidates.
type Core struct {
	// Candidates says what the model's columns after the base's are. The incumbent comes first.
	Candidates []int
	model      mip.Model
	start      []float64
}

// Core takes the incumbent and at most size more candidates, leaving out those whose reduced cost
// reaches the gap, since they cannot be part of anything better. It follows Price.
func (c *Cover) Core(size int, gap float64) *Core {
	core := &Core{model: mip.Model{Rows: slices.Clone(c.Base.Rows), Columns: slices.Clone(c.Base.Columns)}, start: slices.Clone(c.Start)}
	for i := range c.Incumbent {
		core.Candidates, core.start = append(core.Candidates, i), append(core.start, 1)
	}
	for _, i := range c.cheapest(size, func(i int) bool { return i >= c.Incumbent && c.reduced[i] < gap }) {
		core.Candidates, core.start = append(core.Candidates, i), append(core.start, 0)
	}
	for _, i := range core.Candidates {
		column := c.column(i)
		column.Upper, column.Integer = 1, true
		core.model.AddColumn(column)
	}
	return core
}

// Choice is the outcome of a core's MIP.
type Choice struct {
	// Candidates is the best set found. It is nil if there is none.
	Candidates []int
	Cost       float64
	// Proved says that the core holds nothing better.
	Proved bool
}

// Solve runs the MIP from the incumbent. A node limit of 0 is none.
func (c *Core) Solve(ctx context.Context, solver mip.Solver, nodeLimit int) (Choice, error) {
	result, err := solver.Solve(ctx, &c.model, mip.Options{Start: c.start, NodeLimit: nodeLimit, Quick: true})
	choice := Choice{Cost: result.Objective, Proved: result.Status != mip.Stopped}
	if err != nil || result.Values == nil {
		return choice, err
	}
	for k, value := range result.Values[c.base():] {
		if value > 0.5 {
			choice.Candidates = append(choice.Candidates, c.Candidates[k])
		}
	}
	return choice, nil
}

func (c *Core) base() int { return len(c.model.Columns) - len(c.Candidates) }

// Forbid cuts off every solution that holds all these candidates.
func (c *Core) Forbid(candidates []int) {
	terms := make([]mip.Entry, len(candidates))
	for k, i := range candidates {
		terms[k] = mip.Entry{Index: c.base() + slices.Index(c.Candidates, i), Value: 1}
	}
	c.model.AddRow(mip.Row{Lower: math.Inf(-1), Upper: float64(len(terms) - 1)}, terms...)
}
