package highs

import (
	"errors"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// instance is a model inside HiGHS.
type instance struct {
	c *library
	h handle
	// primalFeasible says that the last optimal basis still satisfies every limit,
	// so that primal simplex can go on from it.
	primalFeasible bool
}

func (c *library) load(model *mip.Model) (*instance, error) {
	in := &instance{c: c, h: c.create()}
	in.set("output_flag", "false")
	in.set("threads", "1")
	lower, upper := make([]float64, len(model.Rows)), make([]float64, len(model.Rows))
	for i, row := range model.Rows {
		lower[i], upper[i] = row.Lower, row.Upper
	}
	if c.addRows(in.h, int32(len(lower)), lower, upper, 0, nil, nil, nil) == failed || !in.AddColumns(model.Columns) {
		in.Close()
		return nil, errors.New("HiGHS refused the model")
	}
	return in, nil
}

func (c *library) Load(model *mip.Model) (native.Simplex, error) {
	in, err := c.load(model)
	if err != nil {
		return nil, err
	}
	in.set("presolve", "off") // it cannot be interrupted, and a warm start skips it anyway
	in.set("solver", "simplex")
	return in, nil
}

// set gives an option of any type as text. Older releases lack some options and do without.
func (in *instance) set(name, value string) { in.c.setString(in.h, name, value) }

func (in *instance) Close() { in.c.destroy(in.h) }

func appendEntries(index []int32, value []float64, entries []mip.Entry) ([]int32, []float64) {
	for _, entry := range entries {
		index, value = append(index, int32(entry.Index)), append(value, entry.Value)
	}
	return index, value
}

func (in *instance) AddColumns(columns []mip.Column) bool {
	n, total := len(columns), 0
	for j := range columns {
		total += len(columns[j].Entries)
	}
	cost, lower, upper := make([]float64, n), make([]float64, n), make([]float64, n)
	start, index, value := make([]int32, n), make([]int32, 0, total), make([]float64, 0, total)
	for j, column := range columns {
		cost[j], lower[j], upper[j], start[j] = column.Cost, column.Lower, column.Upper, int32(len(index))
		index, value = appendEntries(index, value, column.Entries)
	}
	return in.c.addColumns(in.h, int32(n), cost, lower, upper, int32(total), start, index, value) != failed
}

func (in *instance) AddRow(row mip.Row, terms []mip.Entry) bool {
	in.primalFeasible = false
	index, value := appendEntries(nil, nil, terms)
	return in.c.addRows(in.h, 1, []float64{row.Lower}, []float64{row.Upper}, int32(len(index)), []int32{0}, index, value) != failed
}

func narrow(indices []int) []int32 {
	narrowed := make([]int32, len(indices))
	for k, index := range indices {
		narrowed[k] = int32(index)
	}
	return narrowed
}

func (in *instance) DeleteColumns(indices []int) bool {
	return in.c.deleteColumns(in.h, int32(len(indices)), narrow(indices)) != failed
}

func (in *instance) DeleteRows(indices []int) bool {
	return in.c.deleteRows(in.h, int32(len(indices)), narrow(indices)) != failed
}

func (in *instance) SetColumnBounds(index int, lower, upper float64) bool {
	in.primalFeasible = false
	return in.c.setColumnBounds(in.h, int32(index), lower, upper) != failed
}

func (in *instance) SetColumnCost(index int, cost float64) bool {
	return in.c.setCost(in.h, int32(index), cost) != failed
}

func (in *instance) SetRowBounds(index int, lower, upper float64) bool {
	in.primalFeasible = false
	return in.c.setRowBounds(in.h, int32(index), lower, upper) != failed
}

func (in *instance) Solve(call *native.Call) mip.Result {
	in.c.setCallback(in.h, simplexCallback(), call.ID)
	in.c.startCallback(in.h, onSimplexInterrupt)
	status := in.runSimplex(in.primalFeasible)
	if status == mip.Stopped && !call.Cancelled() { // each method settles some models that the other cannot
		status = in.runSimplex(!in.primalFeasible)
	}
	in.primalFeasible = status == mip.Optimal
	result := native.Unsolved(status)
	if status == mip.Optimal {
		result.Values, result.Duals = make([]float64, len(call.Model.Columns)), make([]float64, len(call.Model.Rows))
		in.c.getSolution(in.h, result.Values, nil, nil, result.Duals)
	}
	return result
}

func (in *instance) runSimplex(primal bool) mip.Status {
	strategy := int32(dualSimplex)
	if primal {
		strategy = primalSimplex
	}
	in.c.setInt(in.h, "simplex_strategy", strategy)
	in.c.run(in.h)
	return statusOf(in.c.modelStatus(in.h))
}

func statusOf(modelStatus int32) mip.Status {
	switch modelStatus {
	case modelOptimal:
		return mip.Optimal
	case modelInfeasible:
		return mip.Infeasible
	case modelUnbounded:
		return mip.Unbounded
	}
	return mip.Stopped
}
