package lpsolve

import (
	"cmp"
	"math"
	"slices"
	"unsafe"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// instance is a model inside lp_solve.
type instance struct {
	c *library
	h handle
}

// load returns nil if lp_solve runs out of memory.
func (c *library) load(model *mip.Model, scaling int32) *instance {
	in := &instance{c, c.create(int32(len(model.Rows)), 0)}
	if in.h == 0 {
		return nil
	}
	c.setVerbose(in.h, 0)
	c.setScaling(in.h, scaling)
	ok := c.resize(in.h, int32(len(model.Rows)), int32(len(model.Columns)))
	for i, row := range model.Rows {
		ok = ok && in.setRow(int32(i+1), row)
	}
	if !ok || !in.addColumns(0, model.Columns) {
		in.close()
		return nil
	}
	return in
}

func (in *instance) close() { in.c.destroy(in.h) }

func finite(limit float64) float64 { return max(-infinity, min(limit, infinity)) }

func (in *instance) setRow(i int32, row mip.Row) bool {
	c, h := in.c, in.h
	switch {
	case row.Lower == row.Upper:
		return c.setRowType(h, i, equal) && c.setRight(h, i, row.Lower)
	case row.Lower <= -infinity:
		return c.setRowType(h, i, atMost) && c.setRight(h, i, finite(row.Upper))
	}
	return c.setRowType(h, i, atLeast) && c.setRight(h, i, row.Lower) &&
		(row.Upper >= infinity || c.setRange(h, i, row.Upper-row.Lower))
}

// addColumns appends to a model that has this many columns already.
func (in *instance) addColumns(existing int, columns []mip.Column) bool {
	var entries []mip.Entry
	var index []int32
	var value []float64
	for j, column := range columns {
		entries = append(entries[:0], column.Entries...)
		slices.SortFunc(entries, func(a, b mip.Entry) int { return cmp.Compare(a.Index, b.Index) })
		index, value = append(index[:0], 0), append(value[:0], column.Cost)
		for _, entry := range entries {
			index, value = append(index, int32(entry.Index+1)), append(value, entry.Value)
		}
		if !in.c.addColumn(in.h, int32(len(index)), value, index) {
			return false
		}
		standard := column.Lower == 0 && column.Upper >= infinity
		if !standard && !in.c.setBounds(in.h, int32(existing+j+1), finite(column.Lower), finite(column.Upper)) {
			return false
		}
	}
	return true
}

func (in *instance) values(model *mip.Model) []float64 {
	values := make([]float64, len(model.Columns))
	if !in.c.getValues(in.h, values) {
		return nil
	}
	return values
}

// relax solves the LP. An optimum counts only if its duals prove it.
func (in *instance) relax(call *native.Call) mip.Result {
	in.c.onAbort(in.h, abortCallback(), call.ID)
	switch in.c.solve(in.h) {
	case solvedOptimal:
	case solvedInfeasible:
		if !call.Cancelled() {
			return native.Unsolved(mip.Infeasible)
		}
		fallthrough
	default:
		return native.Unsolved(mip.Stopped)
	case solvedUnbounded:
		return native.Unsolved(mip.Unbounded)
	}
	model := call.Model
	values := in.values(model)
	if native.Cost(model, values) < -1e20 { // how lp_solve reports an unbounded column that is in no row
		return native.Unsolved(mip.Unbounded)
	}
	for j, value := range values {
		if column := &model.Columns[j]; math.Abs(value) >= infinity { // in no row and free of cost
			values[j] = max(column.Lower, min(0, column.Upper))
		}
	}
	var prices *float64
	if !in.c.getDuals(in.h, &prices, 0, 0) {
		return native.Unsolved(mip.Stopped)
	}
	duals := slices.Clone(unsafe.Slice(prices, len(model.Rows)))
	cost := native.Cost(model, values)
	if !native.Feasible(model, values) || dualBound(model, duals) < cost-1e-6*(1+math.Abs(cost)) {
		return native.Unsolved(mip.Stopped)
	}
	return mip.Result{Status: mip.Optimal, Values: values, Duals: duals, Objective: cost, Bound: cost}
}

// dualBound is the lower bound that row prices prove, ignoring rounding errors on unlimited sides.
func dualBound(model *mip.Model, duals []float64) float64 {
	least := func(price, lower, upper, noise float64) float64 {
		limit := lower
		if price < 0 {
			limit = upper
		}
		if math.Abs(limit) >= infinity && math.Abs(price) <= noise {
			return 0
		}
		return price * limit
	}
	bound := 0.0
	for i, row := range model.Rows {
		bound += least(duals[i], row.Lower, row.Upper, 1e-6)
	}
	for j := range model.Columns {
		column := &model.Columns[j]
		reduced := column.Cost
		for _, entry := range column.Entries {
			reduced -= duals[entry.Index] * entry.Value
		}
		bound += least(reduced, column.Lower, column.Upper, 1e-6+1e-9*math.Abs(column.Cost))
	}
	return bound
}
