package report

import (
	"encoding/csv"
	"io"
	"regexp"
	"slices"
	"strconv"
)

// byteOrderMark makes Excel read the sheet as UTF-8.
const byteOrderMark = "\uFEFF"

// row holds the cells of one line of the drivers' sheet by column.
type row map[string]string

// WriteCSV writes the drivers' sheet: a row for each departure, stop, return and unassigned request.
func (r *Report) WriteCSV(w io.Writer) error {
	if _, err := io.WriteString(w, byteOrderMark); err != nil {
		return err
	}
	columns := []string{
		"route", "vehicle", "crew", "stop", "action", "request", "location", "arrive", "start", "leave",
		"window_from", "window_to", "quantity", "load", "distance", "level",
	}
	if hasLatLon(r.problem) {
		columns = append(columns, "lat", "lon")
	} else if HasCoordinates(r.problem) {
		columns = append(columns, "x", "y")
	}
	columns = append(columns, "note")

	records := [][]string{columns}
	add := func(cells row) {
		record := make([]string, len(columns))
		for i, column := range columns {
			record[i] = cells[column]
			if slices.Contains([]string{"vehicle", "request", "location", "note"}, column) {
				record[i] = inert(record[i])
			}
		}
		records = append(records, record)
	}
	for i := range r.routes {
		for _, cells := range r.rows(&r.routes[i]) {
			add(cells)
		}
	}
	for _, left := range r.plan.Unassigned {
		add(row{"action": "unassigned", "request": left.Request, "note": left.Reason})
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (r *Report) rows(route *route) []row {
	var rows []row
	add := func(at int, cells row) {
		location := &r.problem.Locations[at]
		cells["route"], cells["vehicle"], cells["crew"] = strconv.Itoa(route.number), route.Vehicle, strconv.Itoa(route.Crew)
		cells["stop"], cells["location"] = strconv.Itoa(len(rows)), location.ID
		if p, ok := position(location); ok {
			cells["x"], cells["y"] = strconv.FormatFloat(p.x, 'f', -1, 64), strconv.FormatFloat(p.y, 'f', -1, 64)
			cells["lon"], cells["lat"] = cells["x"], cells["y"]
		}
		rows = append(rows, cells)
	}
	add(route.depot, row{"action": "depart", "leave": r.clock.time(route.Departure), "load": number(route.load)})
	for _, v := range route.visits {
		cells := row{
			"action": string(v.Kind), "request": v.Request, "level": strconv.Itoa(v.level),
			"arrive": r.clock.time(v.arrive), "start": r.clock.time(v.Start), "leave": r.clock.time(v.end),
			"quantity": number(v.quantity), "load": number(v.load), "distance": number(v.leg),
		}
		if window := v.stop.Window; window != nil {
			cells["window_from"], cells["window_to"] = r.clock.time(window.From), r.clock.time(window.To)
		}
		add(v.at, cells)
	}
	add(route.depot, row{"action": "return", "arrive": r.clock.time(route.Return), "distance": number(route.homeLeg)})
	return rows
}

// formula matches where a spreadsheet could start one. Some locales split cells at semicolons, whatever the quoting.
var formula = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[=+\-@])`)

// inert keeps a user's text from running as a formula.
func inert(text string) string { return formula.ReplaceAllString(text, "$1'$2") }
