package formats

import (
	"fmt"

	"example.com/routeweave/models"
)

var solomonFormats = []string{"solomon", "homberger", "sintef"}

// nodeColumns start each row of the Solomon, Li and Lim, and MPDPTW layouts.
const nodeColumns = "id, x, y, demand, ready, due, service"

func (w row) stop(location string) models.Stop {
	return models.Stop{Location: location, Window: w.window(4), Service: w.values[6], Demand: w.values[3]}
}

// addTruck adds the one vehicle type of a file whose header starts with count and capacity.
func (r *reading) addTruck(header, depot row, depotID string) {
	if depot.values[3] != 0 || depot.values[6] != 0 {
		r.faults.Add(depot.place(), "the first node is the depot, and must have no demand and no service time")
	}
	r.addVehicle(header.place(), models.Vehicle{
		ID: truck, Depots: []string{depotID}, Shift: depot.window(4),
		Count: new(r.whole(header, 0, "the number of vehicles")), Capacity: new(header.values[1]),
	})
	r.origins["vehicles[0].shift"] = depot.place()
}

// readSolomon reads Solomon's layout, which Gehring and Homberger's files share.
func readSolomon(r *reading, data []byte) error {
	rows, err := r.numberRows(data)
	if err != nil {
		return err
	}
	header, nodes := rows[0], rows[1:]
	if !r.haveColumns("vehicles, capacity", header) || !r.haveColumns(nodeColumns, nodes...) {
		return errReported
	}
	keep, err := r.customersKept(len(nodes) - 1)
	if err != nil {
		return err
	}
	nodes = nodes[:keep+1]
	r.addTruck(header, nodes[0], nodes[0].id(0))
	for i, node := range nodes {
		r.addLocation(node.place(), node.location(node.id(0)))
		if i > 0 {
			r.addRequest(node.place(), node.id(0), models.Option{Delivery: node.stop(node.id(0))})
		}
	}
	r.Problem.Rounding = models.RoundDIMACS
	if r.Format == "sintef" {
		r.Problem.Rounding, r.Problem.Objective = models.RoundNone, models.MinVehicles
	}
	return nil
}

// customersKept returns how many of the file's customers the options keep.
func (r *reading) customersKept(all int) (int, error) {
	keep := r.options.Customers
	switch {
	case keep > all:
		return 0, fmt.Errorf("--customers is %d, and the file has %d", keep, all)
	case keep == 0:
		return all, nil
	}
	r.note("the first %d customers", keep)
	return keep, nil
}
