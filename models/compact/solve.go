package compact

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"example.com/routeweave/mip"
	"example.com/routeweave/models"
)

// Result is what branch and bound found and proved.
type Result struct {
	// Status is Optimal, Infeasible, or Stopped if the context or Options.Gap ended the search.
	Status mip.Status
	// Bound is a proved lower bound on the cost, a weak one if the root LP was not solved.
	// Under models.MinVehicles it covers plans with no more routes than Plan has.
	Bound float64
	// VehiclesBound is a proved lower bound on the routes, sought only under models.MinVehicles.
	VehiclesBound int
	// Plan is the best plan, checked and complete, or nil. It records the status and the bounds.
	Plan  *models.Plan
	Nodes int64
}

// Solve runs branch and bound until it has a proof or ctx ends, which is not an error.
// The start may be nil. It must pass the checker, and is ignored if it is partial.
//
// Under models.MinVehicles the fleet is minimised first, in at most half of the time.
func (m *Model) Solve(ctx context.Context, solver mip.Solver, start *models.Plan) (Result, error) {
	if solver == nil {
		return Result{}, errors.New("the compact model needs a MIP library")
	}
	s := &search{Model: m, solver: solver}
	if err := s.begin(start); err != nil {
		return Result{}, err
	}
	model := &m.mip
	if m.problem.Objective == models.MinVehicles {
		if err := s.minimiseFleet(ctx); err != nil || s.Status == mip.Infeasible {
			return s.Result, err
		}
		model = s.withFleet()
	}
	found, err := s.run(ctx, model, s.settings.Gap)
	if err != nil {
		return Result{}, err
	}
	if s.Status == mip.Infeasible {
		return s.Result, nil
	}
	s.Bound = max(m.leastCost(), found.Bound)
	s.conclude()
	return s.Result, nil
}

// leastCost is what it costs to reach the stops of each request by their cheapest legs.
// The root LP is never below it, but may take long to solve.
func (m *Model) leastCost() (total float64) {
	reach := slices.Repeat([]float64{math.Inf(1)}, len(m.stops))
	for _, c := range m.classes {
		for _, l := range c.legs {
			if !isDepot(l.to) {
				reach[l.to] = min(reach[l.to], l.cost)
			}
		}
	}
	options := make([]float64, len(m.options))
	for i, s := range m.stops {
		options[s.option] += reach[i]
	}
	for _, request := range m.problem.Requests {
		if cheapest := slices.Min(options[:len(request.Options)]); !math.IsInf(cheapest, 1) {
			total += cheapest
		}
		options = options[len(request.Options):]
	}
	return total
}

// search is one call of Solve.
type search struct {
	*Model
	Result
	solver mip.Solver
	values []float64 // of Plan, if the model has room for it
}

func (s *search) begin(start *models.Plan) error {
	if start == nil || len(start.Unassigned) > 0 {
		return nil
	}
	verdict := models.Check(s.problem, start)
	if !verdict.Valid {
		return fmt.Errorf("the starting plan is not valid: %s", strings.Join(verdict.Violations, "; "))
	}
	if limit := s.settings.Routes; limit > 0 && len(start.Routes) > limit {
		return fmt.Errorf("the starting plan has %d routes, but the model allows %d", len(start.Routes), limit)
	}
	s.Plan = &models.Plan{
		Version: models.FormatVersion, Status: models.Feasible, Cost: verdict.Cost,
		Vehicles: len(start.Routes), Rounding: s.problem.Rounding, Routes: slices.Clone(start.Routes),
	}
	s.values = s.valuesOf(start)
	return nil
}

// run solves a variant of the model from the best plan so far, and keeps any better one.
func (s *search) run(ctx context.Context, model *mip.Model, gap float64) (mip.Result, error) {
	if ctx.Err() != nil {
		return mip.Result{Bound: math.Inf(-1)}, nil
	}
	const tiny = 3000 // columns: plain branching ends before cuts and heuristics would pay
	found, err := s.solver.Solve(ctx, model, mip.Options{Start: s.values, Gap: gap, Quick: len(model.Columns) < tiny})
	if err != nil {
		return found, fmt.Errorf("solving the compact model: %w", err)
	}
	s.Nodes += found.Nodes
	if found.Status == mip.Infeasible && s.Plan == nil {
		s.Status = mip.Infeasible
	}
	if found.Values != nil {
		if plan := s.planOf(found.Values); plan != nil && s.improves(plan) {
			s.Plan, s.values = plan, s.valuesOf(plan)
		}
	}
	return found, nil
}

func (s *search) improves(plan *models.Plan) bool {
	if s.Plan != nil && s.problem.Objective == models.MinVehicles && plan.Vehicles != s.Plan.Vehicles {
		return plan.Vehicles < s.Plan.Vehicles
	}
	return s.Plan == nil || plan.Cost < s.Plan.Cost
}

func (s *search) minimiseFleet(ctx context.Context) error {
	s.VehiclesBound = max(s.leastRoutes, min(1, len(s.problem.Requests)))
	if s.Plan != nil && s.Plan.Vehicles <= s.VehiclesBound {
		return nil
	}
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Until(deadline)/2)
		defer cancel()
	}
	found, err := s.run(ctx, s.repriced(0, 1), 0)
	if err == nil && found.Bound > 0 {
		s.VehiclesBound = max(s.VehiclesBound, int(math.Ceil(found.Bound-1e-4)))
	}
	return err
}

// repriced returns the model with its costs scaled and a price on each route.
func (m *Model) repriced(scale, route float64) *mip.Model {
	model := &mip.Model{Columns: slices.Clone(m.mip.Columns), Rows: slices.Clip(m.mip.Rows)}
	for j := range model.Columns {
		column := &model.Columns[j]
		column.Cost, column.Entries = scale*column.Cost, slices.Clip(column.Entries)
	}
	for _, v := range m.vehicles {
		model.Columns[v.used].Cost += route
	}
	return model
}

// withFleet returns the model of plans with no more routes than the best so far.
func (s *search) withFleet() *mip.Model {
	fleet := mip.Row{Lower: float64(s.VehiclesBound), Upper: math.Inf(1)}
	if s.Plan != nil {
		fleet.Upper = float64(s.Plan.Vehicles)
	}
	model := s.repriced(1, 0)
	model.AddRow(fleet, s.routes()...)
	return model
}

// conclude compares the plan with the bounds, and records them in it.
func (s *search) conclude() {
	plan := s.Plan
	if plan == nil {
		return
	}
	slack := 2e-6 + 1e-6*plan.Cost
	if s.Bound > plan.Cost+slack { // the checker's tolerance admitted a plan that the solver's did not
		s.Bound = s.leastCost()
	}
	s.Bound = min(s.Bound, plan.Cost)
	closed := plan.Cost-s.Bound <= slack
	if s.problem.Objective == models.MinVehicles {
		s.VehiclesBound = min(s.VehiclesBound, plan.Vehicles)
		plan.VehiclesLowerBound = new(s.VehiclesBound)
		closed = closed && s.VehiclesBound == plan.Vehicles
	}
	if closed {
		s.Status, plan.Status = mip.Optimal, models.Optimal
	}
	plan.Method, plan.MIP, plan.LowerBound, plan.Gap = "compact", s.solver.Name(), new(s.Bound), new(0.0)
	if plan.Cost > 0 {
		*plan.Gap = (plan.Cost - s.Bound) / plan.Cost
	}
}
