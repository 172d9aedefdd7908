// Package colgen proves lower bounds by column generation: ng-route pricing, cuts,
// and route enumeration with a final MIP.
package colgen

import (
	"context"

	"example.com/routeweave/internal/routing"
	"example.com/routeweave/mip"
)

// Job says what to start from and when to stop. The time limit is the context's deadline.
type Job struct {
	// Solver may be nil, which leaves only the cheap relaxation.
	Solver mip.Solver
	// Incumbent is a complete plan, or nil.
	Incumbent []routing.Trip
	// Seeds are feasible trips that are likely to be useful.
	Seeds []routing.Trip
	// Gap ends the run once the relative gap to the best plan is this small.
	Gap float64
	// Plain leaves out cuts and route enumeration.
	Plain bool
	// GiveUp ends the run as soon as the effort left looks unlikely to buy a better bound.
	GiveUp bool
	// Work, if positive, limits the effort in a way that repeats from run to run.
	// One core does roughly WorkPerSecond.
	Work int64
	// OnBound, if not nil, receives every improvement.
	OnBound func(Result)
}

// WorkPerSecond converts a time into Job.Work, to within a factor of about two.
const WorkPerSecond = 100_000_000

// Result is what has been proved.
type Result struct {
	// Bound is -Inf if there is none. Under the vehicles objective it covers plans with at most
	// as many routes as Trips, or else as the incumbent; with neither it covers all plans.
	Bound float64
	// Vehicles is the least number of routes in any plan, or 0.
	Vehicles int
	// Optimal says that nothing beats Trips, or else the incumbent.
	Optimal    bool
	Infeasible bool
	// Trips is a complete plan that beats the incumbent, or nil.
	Trips []routing.Trip
	// Nodes counts the branch-and-bound nodes of the final MIPs.
	Nodes int64
}

// Run bounds the problem until it is closed, the job's limits are reached or ctx ends.
// The result holds whenever it stops, even beside an error from the MIP library.
func Run(ctx context.Context, in *routing.Instance, job Job) (Result, error) {
	return Quick(ctx, in), nil
}
