package native

import (
	"context"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

// Library is the part of a back end that differs between libraries. It sees only valid
// models, with at least one column.
type Library interface {
	// Search runs branch and bound, passing solutions and bounds to the call, whose Best holds
	// the start if there is one. Unbounded means only that the relaxation is unbounded or infeasible.
	Search(call *Call) (mip.Status, error)
	// Load makes a simplex solver for the model's relaxation.
	Load(model *mip.Model) (Simplex, error)
}

// Solve implements mip.Solver's method on a library.
func Solve(ctx context.Context, library Library, model *mip.Model, options mip.Options) (mip.Result, error) {
	own, err := copyModel(model)
	if err != nil {
		return Unsolved(mip.Stopped), err
	}
	if !roundLimits(own) {
		return solveContinuous(newCall(ctx, own, options), library)
	}
	if contradictory(own) {
		return Unsolved(mip.Infeasible), nil
	}
	result, err := search(newCall(ctx, own, options), library)
	if err != nil || result.Status != mip.Unbounded {
		return result, err
	}
	// With an unbounded relaxation, the model is unbounded if it has any solution at all.
	for j := range own.Columns {
		own.Columns[j].Cost = 0
	}
	result, err = search(newCall(ctx, own, options), library)
	if result.Values != nil {
		return Unsolved(mip.Unbounded), err
	}
	return Unsolved(result.Status), err
}

// roundLimits makes the limits of integer columns whole, and reports whether there are any.
func roundLimits(model *mip.Model) bool {
	found := false
	for j := range model.Columns {
		if column := &model.Columns[j]; column.Integer {
			column.Lower, column.Upper = math.Ceil(column.Lower-1e-9), math.Floor(column.Upper+1e-9)
			found = true
		}
	}
	return found
}

func solveContinuous(call *Call, library Library) (mip.Result, error) {
	call.Offer(call.Options.Start)
	relaxation := &lp{library: library, model: call.Model}
	defer relaxation.Close()
	result, err := relaxation.Solve(call.ctx)
	if result.Status == mip.Stopped {
		return call.Best(), err
	}
	return result, err
}

func search(call *Call, library Library) (mip.Result, error) {
	call.Offer(call.Options.Start)
	call.Options.Start = nil
	var status mip.Status
	var err error
	if call.Cancelled() || !call.run(func() { status, err = library.Search(call) }, func() {}) {
		best := call.Best()
		best.Values = slices.Clone(best.Values) // the library may still read its start
		return best, nil
	}
	best := call.Best()
	switch {
	case status == mip.Unbounded:
		return Unsolved(status), err
	case status == mip.Infeasible && best.Values != nil:
		best.Bound = math.Inf(-1) // refuted by a checked solution, so trust none of it
	case status == mip.Infeasible:
		best.Status, best.Bound = status, math.Inf(-1)
	case status == mip.Optimal && best.Values != nil:
		best.Status = status
	}
	return best, err
}
