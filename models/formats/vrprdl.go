package formats

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"example.com/routeweave/models"
	"example.com/routeweave/models/internal/text"
)

// maxRoamingLocations bounds the cubic search for shortest paths.
const maxRoamingLocations = 2000

var roamingHeading = regexp.MustCompile(`(?im)^[^\S\n]*(general parameters|customer schedules|location coordinates|travel time matrix).*$`)

// readVRPRDL reads roaming delivery locations, in VRPLIB's layout or in the authors' own.
// The latter gets the ids of the former: from 1, and without the closing copy of the depot.
func readVRPRDL(r *reading, data []byte) error {
	if data = bytes.ReplaceAll(data, []byte("\u00a0"), []byte(" ")); !roamingHeading.Match(data[:min(len(data), 4096)]) {
		return readVRPLIB(r, data)
	}
	parts := r.roamingParts(string(data))
	header, schedules, points := parts["general parameters"], parts["customer schedules"], parts["location coordinates"]
	if len(header) != 1 {
		return errors.New(`expected one row under "General parameters"`)
	}
	if !r.haveColumns("customers, locations, horizon, capacity", header...) || !r.haveColumns("location, x, y", points...) {
		return errReported
	}
	customers, n := r.whole(header[0], 0, "the number of customers"), r.whole(header[0], 1, "the number of locations")-1
	if n > maxRoamingLocations {
		return fmt.Errorf("%s: %d locations exceed this layout's limit of %d", header[0].place(), n, maxRoamingLocations)
	}
	if n < 1 || len(schedules) != customers+2 || len(points) != n+1 {
		return fmt.Errorf("%s: expected %d schedules and %d coordinates, the depot's first and last, and found %d and %d",
			header[0].place(), customers+2, n+1, len(schedules), len(points))
	}
	for i, point := range points[:n] {
		if point.values[0] != float64(i) {
			r.faults.Add(point.place(), "expected location %d, found %s", i, point.id(0))
		}
		r.addLocation(point.place(), point.location(strconv.Itoa(i+1)))
	}
	r.addVehicle(header[0].place(), models.Vehicle{ID: truck, Depots: []string{"1"}, Capacity: &header[0].values[3], Shift: &models.Interval{To: header[0].values[2]}})
	for _, schedule := range schedules[1 : customers+1] {
		r.addSchedule(schedule)
	}
	return r.roamingLegs(parts["travel time matrix"], n)
}

// roamingParts returns the rows of numbers under each heading.
func (r *reading) roamingParts(content string) map[string][]row {
	parts, heading, at := map[string][]row{}, "", 0
	separates := func(c rune) bool { return strings.ContainsRune(" \t\n,;()[]", c) }
	for line := range strings.Lines(content) {
		at++
		words := strings.FieldsFunc(line, separates)
		if len(words) == 0 {
			continue
		}
		if !isNumber(words[0]) {
			if found := roamingHeading.FindStringSubmatch(line); found != nil {
				heading = strings.ToLower(found[1])
				continue
			}
		}
		if heading == "" {
			continue
		}
		if heading == "location coordinates" { // the only decimals, whose mark may be a comma
			words = splitWords(line)
		}
		w := row{at, make([]float64, len(words))}
		for i, word := range words {
			var err error
			if w.values[i], err = text.Decimal(word); err != nil {
				r.faults.Add(w.place(), "%v", err)
			}
		}
		parts[heading] = append(parts[heading], w)
	}
	return parts
}

func (r *reading) addSchedule(w row) {
	if len(w.values) < 5 || len(w.values)%3 != 2 {
		r.faults.Add(w.place(), "expected a customer, its demand, and options as location [earliest,latest]")
		return
	}
	var options []models.Option
	for column := 2; column < len(w.values); column += 3 {
		location := strconv.Itoa(r.whole(w, column, "a location") + 1)
		options = append(options, models.Option{Delivery: models.Stop{Location: location, Window: w.window(column + 1), Demand: w.values[1]}})
	}
	r.addRequest(w.place(), strconv.Itoa(r.whole(w, 0, "the customer")+1), options...)
}

func (r *reading) roamingLegs(times []row, n int) error {
	if !r.haveColumns("from, to, time", times...) {
		return errReported
	}
	if len(times) != (n+1)*(n+1) {
		return fmt.Errorf("the travel time matrix has %d entries, and %d locations need %d", len(times), n+1, (n+1)*(n+1))
	}
	duration, seen := newMatrix(n), make([]bool, len(times))
	for _, w := range times {
		switch i, j := r.whole(w, 0, "a location"), r.whole(w, 1, "a location"); {
		case i > n || j > n || seen[i*(n+1)+j] || w.values[2] < 0:
			r.faults.Add(w.place(), "the leg (%d, %d) is unknown, repeated or negative", i, j)
		default:
			if seen[i*(n+1)+j] = true; i < n && j < n {
				duration[i][j] = w.values[2]
			}
		}
	}
	distance, err := straightLegs(r.Problem.Locations, func(d float64) float64 { return math.Floor(d + 0.5) })
	if err != nil {
		return err
	}
	for k, via := range distance {
		for _, from := range distance {
			for j, onward := range via {
				if shorter := from[k] + onward; shorter < from[j] {
					from[j] = shorter
				}
			}
		}
		if err := r.ctx.Err(); err != nil {
			return err
		}
	}
	r.Problem.Matrices = map[string]models.Matrices{models.DefaultProfile: {Distance: distance, Duration: duration}}
	r.note("costs are rounded distances, shortened by shortest paths")
	return nil
}
