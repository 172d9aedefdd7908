package formats

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/routeweave/models"
)

// WriteSol writes a plan in VRPLIB's solution layout, which has no times. A visit is its
// location's position, counted from 0; if stops share locations, it is the stop's position in
// the problem, counted from 1. Where the problem leaves a choice, further lines give each
// route's vehicle type and depot, by position from 0, and its crew.
func WriteSol(w io.Writer, problem *models.Problem, plan *models.Plan) error {
	return (&Input{Problem: problem}).WriteSol(w, plan)
}

// WriteSol is the function [WriteSol] with the conventions of the problem's file: where that
// lists its vehicles, route k is vehicle k, and an unused vehicle has an empty route.
func (in *Input) WriteSol(w io.Writer, plan *models.Plan) (err error) {
	problem, routes := in.Problem, plan.Routes
	if fleet := in.sol.vehicleTypes(problem); fleet != nil {
		if routes, err = routesByVehicle(problem, fleet, routes); err != nil {
			return err
		}
	}
	var out bytes.Buffer
	var types, depots, crews []string
	stops := numberStops(problem)
	for r, route := range routes {
		fmt.Fprintf(&out, "Route #%d:", r+1)
		for _, visit := range route.Stops {
			number, known := stops.numberOf[stopKey(visit)]
			if !known {
				return fmt.Errorf("route %d: the problem has no %s of request %q, option %d", r+1, visit.Kind, visit.Request, visit.Option)
			}
			fmt.Fprintf(&out, " %d", number)
		}
		out.WriteByte('\n')
		vehicle := slices.IndexFunc(problem.Vehicles, func(v models.Vehicle) bool { return v.ID == route.Vehicle })
		depot, known := stops.locationAt[route.Depot]
		if vehicle < 0 || !known {
			return fmt.Errorf("route %d: the problem has no vehicle %q or no depot %q", r+1, route.Vehicle, route.Depot)
		}
		types, depots, crews = append(types, strconv.Itoa(vehicle)), append(depots, strconv.Itoa(depot)), append(crews, strconv.Itoa(route.Crew))
	}
	cost := number(plan.Cost)
	if in.sol.scaledCost && !strings.ContainsAny(cost, ".e") {
		cost += ".0" // or it would be in other units
	}
	fmt.Fprintf(&out, "Cost %s\n", cost)
	list := func(key string, values []string, open func(models.Vehicle) bool) {
		if len(values) > 0 && slices.ContainsFunc(problem.Vehicles, open) {
			fmt.Fprintf(&out, "%s: %s\n", key, strings.Join(values, " "))
		}
	}
	list("Types", types, func(models.Vehicle) bool { return len(problem.Vehicles) > 1 })
	list("Depots", depots, func(v models.Vehicle) bool { return len(v.Depots) > 1 })
	list("Crews", crews, func(v models.Vehicle) bool { return v.Crew != nil })
	_, err = out.WriteTo(w)
	return err
}

// number prints x to twelve digits, which hides the noise of long sums.
func number(x float64) string { return strconv.FormatFloat(x, 'g', 12, 64) }
