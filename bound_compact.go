package routeweave

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"example.com/routeweave/internal/atomicfile"
	"example.com/routeweave/internal/backend"
	"example.com/routeweave/internal/version"
	"example.com/routeweave/mip"
	"example.com/routeweave/models"
	"example.com/routeweave/models/compact"
)

// boundCompact builds, writes and solves the compact model. The initial plan is nil, or complete and checked.
func boundCompact(ctx context.Context, problem *models.Problem, options BoundOptions) (*BoundResult, error) {
	solver, write, err := prepareCompact(options)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrInput, err)
	}
	settings := compact.Options{Plain: options.Plain, Gap: options.Gap}
	if options.Initial != nil && problem.Objective == models.MinVehicles {
		settings.Routes = len(options.Initial.Routes) // a plan with more would be worse
	}
	result := &BoundResult{Status: BoundUnknown, MIP: "none"}
	if solver != nil {
		result.MIP = solver.Name()
	}
	result.setPlan(options.Initial)
	model, err := compact.Build(ctx, problem, settings)
	ended := err != nil && errors.Is(err, ctx.Err())
	switch {
	case ended && write == nil:
		return result, nil
	case ended:
		return nil, fmt.Errorf("%w: %s was not written: the run ended before the model was built; allow more time", ErrInput, options.Write)
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrInput, err)
	}
	if write != nil {
		if err := atomicfile.Write(options.Write, func(w io.Writer) error { return write(model, w) }); err != nil {
			return nil, err
		}
	}
	if solver == nil {
		return result, nil
	}
	solved, err := model.Solve(ctx, solver, options.Initial)
	if err != nil {
		return nil, err
	}
	result.describeCompact(problem, solved, options.Seed)
	return result, nil
}

type modelWriter func(*compact.Model, io.Writer) error

// prepareCompact finds what can go wrong before any time is spent. It needs a solver or a file to write.
func prepareCompact(options BoundOptions) (mip.Solver, modelWriter, error) {
	solver, err := backend.Open(options.MIP)
	if options.Write == "" {
		if solver == nil && err == nil {
			err = errors.New("without a MIP library the compact model can only be written to a file")
		}
		return solver, nil, err
	}
	if errors.Is(err, backend.ErrNotFound) {
		if options.Warn != nil {
			options.Warn(fmt.Sprintf("the model is written but not solved: %v", err))
		}
	} else if err != nil {
		return nil, nil, err
	}
	write := (*compact.Model).WriteMPS
	switch extension := strings.ToLower(filepath.Ext(options.Write)); {
	case extension == ".lp" && options.MIP == "lpsolve":
		write = (*compact.Model).WriteLPSolve
	case extension == ".lp":
		write = (*compact.Model).WriteLP
	case extension != ".mps":
		return nil, nil, fmt.Errorf("%s: a model file must end in .mps or .lp", options.Write)
	}
	return solver, write, atomicfile.Probe(options.Write)
}

func (r *BoundResult) setPlan(plan *models.Plan) {
	if plan != nil {
		r.Status, r.Plan, r.Cost, r.Gap = BoundStatus(plan.Status), plan, &plan.Cost, plan.Gap
	}
}

func (r *BoundResult) describeCompact(problem *models.Problem, solved compact.Result, seed int64) {
	r.Nodes = solved.Nodes
	if solved.Status == mip.Infeasible {
		r.Status = BoundInfeasible
		return
	}
	r.LowerBound = &solved.Bound
	if problem.Objective == models.MinVehicles {
		r.VehiclesLowerBound = &solved.VehiclesBound
	}
	if plan := solved.Plan; plan != nil {
		plan.Seed, plan.Threads, plan.Program = seed, 1, version.String()
		r.setPlan(plan)
	}
}
