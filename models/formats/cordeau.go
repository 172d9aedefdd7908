package formats

import (
	"fmt"
	"slices"

	"example.com/routeweave/models"
)

const perDepot = "vehicles counted per depot"

// readCordeau reads Cordeau's multi-depot files, with time windows (type 6) or without (type 2).
func readCordeau(r *reading, data []byte) error {
	rows, err := r.numberRows(data)
	if err != nil {
		return err
	}
	header := rows[0]
	if !r.haveColumns("type, vehicles, customers, depots", header) {
		return errReported
	}
	kind, count := header.values[0], r.whole(header, 1, "the number of vehicles")
	customers, depots := r.whole(header, 2, "the number of customers"), r.whole(header, 3, "the number of depots")
	if kind != 2 && kind != 6 {
		return fmt.Errorf("%s: problem type %v is not supported, only the multi-depot types 2 and 6", header.place(), kind)
	}
	if want := 2*depots + customers; len(rows)-1 != want {
		return fmt.Errorf("%s: %d customers and %d depots need %d more rows, and the file has %d", header.place(), customers, depots, want, len(rows)-1)
	}
	limits, nodes := rows[1:1+depots], rows[1+depots:]
	if !r.haveColumns("max duration, capacity", limits...) {
		return errReported
	}
	keep, err := r.customersKept(customers)
	if err != nil {
		return err
	}
	nodes, customers = slices.Delete(nodes, keep, customers), keep
	for i, node := range nodes {
		window, ok := r.cordeauWindow(node, kind == 6)
		if !ok {
			continue
		}
		id := node.id(0)
		r.addLocation(node.place(), node.location(id))
		if i < customers {
			r.addRequest(node.place(), id, models.Option{Delivery: models.Stop{Location: id, Window: window, Service: node.values[3], Demand: node.values[4]}})
			continue
		}
		limit := limits[i-customers]
		vehicle := models.Vehicle{ID: truck + "-" + id, Depots: []string{id}, Count: new(count), Capacity: new(limit.values[1]), Shift: window}
		if limit.values[0] != 0 { // 0 is the layout's way to say no limit
			vehicle.MaxDuration = new(limit.values[0])
		}
		r.origins[fmt.Sprintf("vehicles[%d].shift", len(r.Problem.Vehicles))] = node.place()
		r.addVehicle(limit.place(), vehicle)
	}
	r.note(perDepot)
	return nil
}

// cordeauWindow checks a row's length, which depends on its list of visit patterns.
func (r *reading) cordeauWindow(node row, timed bool) (*models.Interval, bool) {
	const fixedColumns = 7
	want := fixedColumns
	if len(node.values) >= fixedColumns {
		want += r.whole(node, fixedColumns-1, "the number of visit patterns")
	}
	if timed {
		want += 2
	}
	if len(node.values) != want {
		r.faults.Add(node.place(), "has %d numbers, expected %d", len(node.values), want)
		return nil, false
	}
	if !timed {
		return nil, true
	}
	return node.window(want - 2), true
}
