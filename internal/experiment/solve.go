package experiment

import (
	"context"
	"errors"
	"time"

	"example.com/routeweave"
	"example.com/routeweave/models"
)

// Solve is the Runner that does the work, in this process. As on the command line,
// the time limit includes reading.
func Solve(ctx context.Context, run Run) (*Result, error) {
	start := time.Now()
	problem, err := run.problem(ctx)
	if err != nil {
		return nil, err
	}
	spec := run.Spec
	result := &Result{FleetFirst: problem.Objective == models.MinVehicles}
	options := routeweave.Options{
		Iterations: spec.Iterations, Seed: spec.Seed, Threads: spec.Threads,
		Method: spec.Method, Config: spec.Config, MIP: spec.MIP, Bound: spec.Bound,
		Warn: func(text string) { result.Warnings = appendNew(result.Warnings, text) },
	}
	if spec.Seconds > 0 {
		options.Time = max(duration(spec.Seconds)-time.Since(start), time.Millisecond)
	}
	if spec.Run == runBound {
		return nil, errors.New("this build has no bound runs")
	}
	plan, err := routeweave.Solve(ctx, problem, options)
	if err != nil {
		return nil, err
	}
	result.Seconds = time.Since(start).Seconds()
	result.LowerBound, result.Optimal = plan.LowerBound, plan.Status == models.Optimal
	return result, result.record(problem, plan)
}
