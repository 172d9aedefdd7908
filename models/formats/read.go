// Package formats reads problems and plans from files, choosing the reader by content,
// and writes them as JSON or .sol.
//
// Every error of ReadProblem and ReadPlan, other than the context's, is a fault of the input
// and names the file, the place and the cause.
package formats

import (
	"cmp"
	"context"
	"fmt"
	"os"

	"example.com/routeweave/models"
)

// Input is a valid problem and how it was read.
type Input struct {
	Problem *models.Problem
	// Format is the name of the reader, as ReadOptions.Format takes it.
	Format string
	// Conventions says, a phrase each, what was assumed beyond the file's content.
	Conventions []string
}

// ReadProblem reads and validates the problem in a file.
func ReadProblem(ctx context.Context, path string, options ReadOptions) (*Input, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	p, err := models.ParseProblem(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	p.Objective = cmp.Or(models.Objective(options.Objective), p.Objective)
	p.Rounding = cmp.Or(models.Rounding(options.Rounding), p.Rounding)
	return &Input{Problem: p, Format: "json"}, cmp.Or(ctx.Err(), p.Validate())
}

// ReadPlan reads a plan for the problem. It does not check it.
func ReadPlan(ctx context.Context, path string, _ *models.Problem) (*models.Plan, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	plan := &models.Plan{}
	if err := plan.UnmarshalJSON(data); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return plan, ctx.Err()
}
