package routeweave

import (
	"math/rand/v2"
	"time"

	"example.com/routeweave/internal/runner"
	"example.com/routeweave/lns"
	"example.com/routeweave/mip"
	"example.com/routeweave/models"
	"example.com/routeweave/pool"
)

// ErrInput marks an error caused by the problem or the options rather than by the solver.
var ErrInput = runner.ErrInput

// DefaultTime limits a run that has neither a time nor an iteration limit. A paper's method takes its paper's budget instead.
const DefaultTime = runner.DefaultTime

// The values of Options.MIP and Options.Bound.
const (
	Auto    = "auto"
	None    = "none"
	HiGHS   = "highs"
	LPSolve = "lpsolve"
)

// Options controls Solve. The zero value is the command line's default, except for Seed.
type Options struct {
	// Time limits the wall clock.
	Time time.Duration
	// Iterations limits each thread's search. Without Time, equal options give equal routes.
	Iterations int64
	Seed       int64
	// Threads is the number of cores used in all; 0 means every core.
	Threads int
	// Method is "lns-spp" (the default) or a paper's method.
	Method string
	// Recipe, if not nil, is the method as a value: one from package lns, with any settings and operators of your own.
	Recipe *lns.Method
	// Config is a TOML text that overrides the method's operators and parameters.
	Config string
	// Ruin, if not nil, joins the method's ruin operators under the name "custom". It gets the requests that each
	// route delivers, in order, as indices into the problem's requests, and returns about count of them to remove.
	// Threads call it at once. It must not keep routes, and runs repeat only if it draws from random alone.
	// An operator in Recipe can do more: keep state, and see times and costs.
	Ruin func(routes [][]int, count int, random *rand.Rand) []int
	// MIP is Auto (the default), HiGHS, LPSolve or None.
	MIP string
	// Solver, if not nil, does the work of a MIP library, for recombination and for the bound. MIP must then be empty.
	Solver mip.Solver
	// Pool, if not nil, gives the search routes to recombine, and gets those that the search has pooled when it ends.
	// It must have been made for the same *models.Problem, and nothing else may use it meanwhile.
	Pool *pool.Pool
	// Bound is Auto (the default) or None.
	Bound string
	// Gap stops the run once the proved relative gap is this small.
	Gap float64
	// Initial is a plan to start from. It may be partial or out of date, and needs no times.
	Initial *models.Plan

	// Progress, Improved and Warn may be nil. They are called one at a time and should return quickly.

	// Progress is called a few times a second.
	Progress func(Progress)
	// Improved receives the best plan, checked, every few seconds if it has changed.
	Improved func(*models.Plan)
	// Warn receives one-line notices, such as that no MIP library was found.
	Warn func(string)
	// OperatorStats, if not nil, is called once, when the search has ended.
	OperatorStats func([]OperatorStats)
}

// Progress is the state of a running search.
type Progress struct {
	models.TracePoint
	Iterations int64
}

// OperatorStats is what one operator did in a run, over all threads.
type OperatorStats struct {
	// Kind is "ruin", "recreate", "recombination", "local-search", "fleet", "offspring", "perturbation" or "genetic".
	Kind, Name string
	// Of its Calls, so many led to a solution that was Accepted, that Improved on the current one,
	// and that was the Best so far. Each count includes those after it.
	Calls, Accepted, Improved, Best int64
	Seconds                         float64
}
