package formats

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"example.com/routeweave/models"
)

// The sections with a row for each vehicle.
const (
	capacitySection = "CAPACITY_SECTION"
	fixedSection    = "VEHICLES_FIXED_COST_SECTION"
	rateSection     = "VEHICLES_UNIT_DISTANCE_COST_SECTION"
	homeSection     = "VEHICLES_DEPOT_SECTION"
)

var vehicleSections = []string{capacitySection, fixedSection, rateSection, homeSection}

// vrplibVehicle is a vehicle type, with the place in the file that each of its fields came from.
type vrplibVehicle struct {
	models.Vehicle
	from map[string]string
}

func (f *vrplibFile) fleet(depots []int, windows []row) {
	common := f.headerVehicle(windows != nil)
	if f.entries[homeSection] == nil {
		f.station(&common, depots, windows)
	}
	first := slices.IndexFunc(f.order, func(e *entry) bool { return slices.Contains(vehicleSections, e.name) })
	switch isTSP := strings.HasSuffix(f.word("TYPE"), "TSP"); {
	case first < 0:
		if isTSP {
			common.Count = new(1)
		}
		f.addType(common)
	case isTSP:
		f.faults.Add(lineName(f.order[first].line), "%s is not supported in a TSP", f.order[first].name)
	case f.entries["VEHICLES"] == nil:
		f.faults.Add(lineName(f.order[first].line), "%s needs VEHICLES, the number of its rows", f.order[first].name)
	case len(f.faults.Faults) == 0:
		f.listedFleet(common, depots, windows)
	}
}

// headerVehicle returns what the header says of all vehicles.
func (f *vrplibFile) headerVehicle(timed bool) vrplibVehicle {
	vehicle := vrplibVehicle{models.Vehicle{ID: truck}, map[string]string{}}
	take := func(key, field string, set func(row)) {
		if w, given := f.number(key); given {
			vehicle.from[field] = w.place() + ", " + key
			set(w)
		}
		if e := f.entries[key+"_SECTION"]; e != nil && f.entries[key] != nil {
			f.faults.Add(lineName(e.line), "%s and %s on line %d cannot both be given", e.name, key, f.entries[key].line)
		}
	}
	take("CAPACITY", "capacity", func(w row) { vehicle.Capacity = &w.values[0] })
	take("VEHICLES", "count", func(w row) { vehicle.Count = new(f.whole(w, 0, "VEHICLES")) })
	take("VEHICLES_FIXED_COST", "fixed_cost", func(w row) { vehicle.FixedCost = w.values[0] })
	take("TIME_HORIZON", "shift", func(w row) { vehicle.Shift = &models.Interval{To: w.values[0]} })
	take("VEHICLES_MAX_DURATION", "max_duration", func(w row) { vehicle.MaxDuration = &w.values[0] })
	take("DISTANCE", "max_duration", func(w row) {
		if timed || vehicle.MaxDuration != nil || f.entries["EDGE_TRAVEL_TIME_SECTION"] != nil {
			f.faults.Add(w.place(), "DISTANCE is not supported together with time windows or other limits on time")
		} else if w.values[0] != 0 {
			vehicle.MaxDuration = &w.values[0]
			f.note("DISTANCE limits a route's length plus its service times")
		}
	})
	return vehicle
}

// station gives a vehicle its depots, and their window as its shift.
func (f *vrplibFile) station(vehicle *vrplibVehicle, depots []int, windows []row) {
	for _, depot := range depots {
		vehicle.Depots = append(vehicle.Depots, f.id(depot))
		if windows == nil {
			continue
		}
		if vehicle.Shift = windows[depot].window(1); *vehicle.Shift != *windows[depots[0]].window(1) {
			f.faults.Add(windows[depot].place(), "depots with different windows are not supported without %s", homeSection)
		}
		vehicle.from["shift"] = windows[depot].place()
	}
}

// listedFleet reads vehicles that are listed one by one. Each run of equal vehicles is a type.
func (f *vrplibFile) listedFleet(common vrplibVehicle, depots []int, windows []row) {
	vehicles, tables := series{"vehicle", "VEHICLES", 1, *common.Count}, map[string][]row{}
	for _, section := range vehicleSections {
		if rows := f.tableOf(vehicles, section, 1); rows != nil {
			tables[section] = rows
		}
	}
	if len(f.faults.Faults) > 0 {
		return
	}
	repeats := func(k int) bool {
		for _, rows := range tables {
			if rows[k].values[1] != rows[k-1].values[1] {
				return false
			}
		}
		return true
	}
	var vehicle vrplibVehicle
	for k := range vehicles.n {
		if k > 0 && repeats(k) {
			*vehicle.Count++
			continue
		}
		vehicle = vrplibVehicle{common.Vehicle, maps.Clone(common.from)}
		vehicle.ID, vehicle.Count = fmt.Sprintf("%s-%d", truck, len(f.Problem.Vehicles)+1), new(1)
		take := func(section, field string, set func(row)) {
			if rows := tables[section]; rows != nil {
				vehicle.from[field] = rows[k].place() + ", " + section
				set(rows[k])
			}
		}
		take(capacitySection, "capacity", func(w row) { vehicle.Capacity = &w.values[1] })
		take(fixedSection, "fixed_cost", func(w row) { vehicle.FixedCost = w.values[1] })
		take(rateSection, "distance_cost", func(w row) { vehicle.DistanceCost = &w.values[1] })
		take(homeSection, "depots", func(w row) {
			depot, known := f.node(w, 1, f.dimension)
			if _, isDepot := slices.BinarySearch(depots, depot); known && !isDepot {
				f.faults.Add(w.place(), "vehicle %s starts at node %s, which is not in DEPOT_SECTION", w.id(0), w.id(1))
			}
			f.station(&vehicle, []int{depot}, windows)
		})
		f.addType(vehicle)
	}
	f.sol.listedFleet = true
	f.note("each run of equal vehicles is one type")
	f.note("route k of a .sol file is vehicle k")
}

func (f *vrplibFile) addType(vehicle vrplibVehicle) {
	for field, place := range vehicle.from {
		f.origins[fmt.Sprintf("vehicles[%d].%s", len(f.Problem.Vehicles), field)] = place
	}
	f.addVehicle("the header", vehicle.Vehicle)
}
