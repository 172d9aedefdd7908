package routeweave

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"example.com/routeweave/models"
)

// ErrInput marks an error caused by the problem or the options rather than by the solver.
var ErrInput = errors.New("bad input")

// DefaultTime limits a run that has neither a time nor an iteration limit. A paper's method takes its paper's budget instead.
const DefaultTime = 10 * time.Second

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
	// Config is a TOML text that overrides the method's operators and parameters.
	Config string
	// Ruin, if not nil, joins the method's ruin operators under the name "custom". It gets the requests that each
	// route delivers, in order, as indices into the problem's requests, and returns about count of them to remove.
	// Threads call it at once. It must not keep routes, and runs repeat only if it draws from random alone.
	Ruin func(routes [][]int, count int, random *rand.Rand) []int
	// MIP is "auto" (the default), "highs", "lpsolve" or "none".
	MIP string
	// Bound is "auto" (the default) or "none".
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

// mostThreads guards against a typing error, since each thread has a solution and a pool of its own.
const mostThreads = 1024

func (o *Options) validate() error {
	switch {
	case o.Time < 0:
		return fmt.Errorf("time is %v; it must not be negative", o.Time)
	case o.Iterations < 0:
		return fmt.Errorf("iterations is %d; it must not be negative", o.Iterations)
	case o.Threads < 0 || o.Threads > mostThreads:
		return fmt.Errorf("threads is %d; it must be from 1 to %d, or 0 for every core", o.Threads, mostThreads)
	case o.Bound != "" && o.Bound != "auto" && o.Bound != "none":
		return fmt.Errorf("bound is %q; it must be auto or none", o.Bound)
	case !(o.Gap >= 0 && o.Gap < 1):
		return fmt.Errorf("gap is %v; it must be a fraction from 0 to below 1, such as 0.01 for 1%%", o.Gap)
	}
	return nil
}

// Progress is the state of a running search.
type Progress struct {
	models.TracePoint
	Iterations int64
}
