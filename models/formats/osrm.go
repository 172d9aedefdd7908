package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"example.com/routeweave/models"
	"example.com/routeweave/models/internal/fault"
	"example.com/routeweave/models/internal/strictjson"
)

// osrmTable is a response of OSRM's table service, in seconds and metres.
type osrmTable struct {
	Code         string        `json:"code"`
	Message      string        `json:"message"`
	Durations    models.Matrix `json:"durations"`
	Distances    models.Matrix `json:"distances"`
	Sources      []waypoint    `json:"sources"`
	Destinations []waypoint    `json:"destinations"`
}

// waypoint is the place on a road nearest to one that was asked for.
type waypoint struct {
	Location []float64 `json:"location"` // longitude, latitude
	Distance float64   `json:"distance"` // from the place asked for
}

func (r *reading) readOSRM(data []byte, seconds, metres float64) (models.Matrices, error) {
	var t osrmTable
	faults, err := strictjson.Decode(data, &t, strictjson.Options{IgnoreForeign: true, MaxItems: fault.MaxItems})
	if err != nil {
		return models.Matrices{}, err
	}
	if err := cmp.Or(faults.Err(), t.check()); err != nil {
		return models.Matrices{}, err
	}
	side := max(len(t.Durations), len(t.Distances))
	rows, err := matchWaypoints(r.Problem.Locations, t.Sources, side)
	if err != nil {
		return models.Matrices{}, err
	}
	columns, err := matchWaypoints(r.Problem.Locations, t.Destinations, side)
	if err != nil {
		return models.Matrices{}, err
	}
	if len(t.Destinations) == 0 {
		columns = rows
	}
	if metres == 1 {
		r.note("OSRM's seconds and metres kept")
	}
	return models.Matrices{Distance: divide(pick(t.Distances, rows, columns), metres), Duration: divide(pick(t.Durations, rows, columns), seconds)}, nil
}

func (t *osrmTable) check() error {
	if t.Code != "" && t.Code != "Ok" {
		return fmt.Errorf("OSRM answered %s: %s", fault.Quote(t.Code), fault.Quote(t.Message))
	}
	if len(t.Durations) == 0 {
		return errors.New("durations: is missing; ask OSRM's table service for annotations=duration,distance")
	}
	side := len(t.Durations)
	for _, m := range []models.Matrix{t.Durations, t.Distances} {
		if m != nil && (len(m) != side || slices.ContainsFunc(m, func(row []float64) bool { return len(row) != side })) {
			return errors.New("the table is not square; ask for it without sources and destinations")
		}
	}
	return nil
}

// divide also lifts to 0 the slightly negative values that OSRM can give for places that are close.
func divide(m models.Matrix, by float64) models.Matrix {
	for _, row := range m {
		for j, x := range row {
			if x > -1 {
				row[j] = max(x, 0) / by
			}
		}
	}
	return m
}

// matchWaypoints finds each location's position in the table: by coordinates if both sides
// have them, which catches a table asked for in another order, and otherwise by position.
func matchWaypoints(locations []models.Location, points []waypoint, side int) ([]int, error) {
	const sure, near = 25, 500 // metres
	if len(locations) > fault.MaxMatrixSide {
		return nil, errMatrixSide(len(locations))
	}
	positions := upTo(0, len(locations)-1)
	if len(points) != side || slices.ContainsFunc(points, func(w waypoint) bool { return len(w.Location) != 2 }) ||
		slices.ContainsFunc(locations, func(l models.Location) bool { return l.Lat == nil || l.Lon == nil }) {
		if side != len(locations) {
			return nil, fmt.Errorf("the table has %d places for %d locations", side, len(locations))
		}
		return positions, nil
	}
	var faults fault.List
	for i, location := range locations {
		if i < side && points[i].miss(location) <= sure {
			continue
		}
		best := math.Inf(1)
		for k, point := range points {
			if miss := point.miss(location); miss < best {
				positions[i], best = k, miss
			}
		}
		if !(best <= near) {
			faults.Add("", "no place in the table lies near location %s; OSRM takes longitude before latitude", fault.Quote(location.ID))
		}
	}
	return positions, faults.Err()
}

// miss is how many metres nearer or further a location lies than the place that was asked for.
func (w waypoint) miss(location models.Location) float64 {
	pair := models.Problem{Locations: []models.Location{location, {Lon: &w.Location[0], Lat: &w.Location[1]}}}
	kilometres, _ := pair.Leg(&models.Vehicle{}, 0, 1)
	return math.Abs(1000*kilometres - w.Distance)
}
