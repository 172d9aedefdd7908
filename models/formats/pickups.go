package formats

import (
	"math"
	"strconv"

	"example.com/routeweave/models"
)

// readLiLim reads pairs of a pickup and a delivery. The header's speed is 0 in some files
// and means nothing in any, so it is ignored.
func readLiLim(r *reading, data []byte) error {
	rows, err := r.numberRows(data)
	if err != nil {
		return err
	}
	header, nodes := rows[0], rows[1:]
	if !r.haveColumns("vehicles, capacity, speed", header) || !r.haveColumns(nodeColumns+", pickup, delivery", nodes...) {
		return errReported
	}
	const pickupColumn, deliveryColumn = 7, 8
	byID := map[float64]row{}
	for _, node := range nodes {
		byID[node.values[0]] = node
		r.addLocation(node.place(), node.location(node.id(0)))
	}
	r.addTruck(header, nodes[0], nodes[0].id(0))
	for _, node := range nodes[1:] {
		own, back, role := deliveryColumn, pickupColumn, "delivery"
		if node.values[deliveryColumn] == 0 {
			own, back, role = back, own, "pickup"
		}
		switch partner, found := byID[node.values[own]]; {
		case node.values[own] == 0 || node.values[back] != 0:
			r.faults.Add(node.place(), "node %s must name either its pickup or its delivery", node.id(0))
		case !found:
			r.faults.Add(node.place(), "the %s of node %s, node %s, is missing", role, node.id(0), node.id(own))
		case partner.values[back] != node.values[0]:
			r.faults.Add(node.place(), "broken pair: node %s names %s %s, which names node %s on line %d", node.id(0), role, node.id(own), partner.id(back), partner.line)
		case role == "delivery":
			r.addShipment(node.id(0), []row{node}, partner, func(w row) string { return w.id(0) })
		}
	}
	r.Problem.Objective = models.MinVehicles
	return nil
}

// readMPDPTW reads the files of Naccache et al. The depot and the first node share an id
// there, so nodes are numbered by line.
func readMPDPTW(r *reading, data []byte) error {
	rows, err := r.numberRows(data)
	if err != nil {
		return err
	}
	header, nodes := rows[0], rows[1:]
	if !r.haveColumns("vehicles, capacity", header) || !r.haveColumns(nodeColumns+", kind, request", nodes...) {
		return errReported
	}
	idAt := map[int]string{}
	for i, node := range nodes {
		idAt[node.line] = strconv.Itoa(i)
		r.addLocation(node.place(), node.location(idAt[node.line]))
	}
	r.addTruck(header, nodes[0], "0")
	if r.options.EnforceCapacity {
		r.note("capacity enforced, unlike in the published results")
	} else {
		r.Problem.Vehicles[0].Capacity = nil
		r.note("capacity ignored, as in the published results (--enforce-capacity applies it)")
	}
	for _, request := range r.groupMPDPTW(nodes[1:]) {
		switch {
		case len(request.deliveries) == 0:
			r.faults.Add(request.pickups[0].place(), "request %s has no delivery", request.id)
		case len(request.deliveries) > 1:
			r.faults.Add(request.deliveries[1].place(), "request %s already has a delivery on line %d", request.id, request.deliveries[0].line)
		case len(request.pickups) == 0:
			r.faults.Add(request.deliveries[0].place(), "request %s has no pickup", request.id)
		default:
			r.addShipment(request.id, request.pickups, request.deliveries[0], func(w row) string { return idAt[w.line] })
		}
	}
	return nil
}

type requestRows struct {
	id                  string
	pickups, deliveries []row
}

func (r *reading) groupMPDPTW(nodes []row) []*requestRows {
	const kindColumn, requestColumn = 7, 8
	var requests []*requestRows
	byID := map[string]*requestRows{}
	for _, node := range nodes {
		kind, id := node.values[kindColumn], node.id(requestColumn)
		if kind != 0 && kind != 1 {
			r.faults.Add(node.place(), "kind is %v, expected 0 for a pickup or 1 for a delivery", kind)
			continue
		}
		if byID[id] == nil {
			byID[id] = &requestRows{id: id}
			requests = append(requests, byID[id])
		}
		if request := byID[id]; kind == 0 {
			request.pickups = append(request.pickups, node)
		} else {
			request.deliveries = append(request.deliveries, node)
		}
	}
	return requests
}

// addShipment adds a request from rows in which the delivery's demand undoes the pickups'.
func (r *reading) addShipment(id string, pickups []row, delivery row, location func(row) string) {
	option, loaded := models.Option{Delivery: delivery.stop(location(delivery))}, 0.0
	for _, pickup := range pickups {
		option.Pickups = append(option.Pickups, pickup.stop(location(pickup)))
		loaded += pickup.values[3]
	}
	if unloaded := -option.Delivery.Demand; math.Abs(loaded-unloaded) > 1e-6 {
		r.faults.Add(delivery.place(), "request %s unloads %v, but its pickups load %v", id, unloaded, loaded)
	}
	option.Delivery.Demand = 0
	i := r.addRequest(delivery.place(), id, option)
	for k, pickup := range pickups {
		r.stopFrom(pickup.place(), i, 0, models.Pickup, k)
	}
}
