package report

import (
	"encoding/json"
	"io"
)

type feature struct {
	Type       string     `json:"type"`
	Geometry   *geometry  `json:"geometry"`
	Properties properties `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

type properties map[string]any

// WriteGeoJSON writes a line for each route and a point for each depot, stop and unassigned
// request. Planar problems keep their x and y. What has no coordinates has a null geometry.
func (r *Report) WriteGeoJSON(w io.Writer) error {
	features := []feature{}
	add := func(fields properties, path ...int) {
		features = append(features, feature{"Feature", r.geometry(path), fields})
	}
	depots := map[int]bool{}
	for _, route := range r.routes {
		if !depots[route.depot] {
			depots[route.depot] = true
			add(properties{"kind": "depot", "location": route.Depot}, route.depot)
		}
		add(properties{
			"kind": "route", "route": route.number, "vehicle": route.Vehicle, "depot": route.Depot, "crew": route.Crew,
			"departure": route.Departure, "return": route.Return, "distance": route.distance, "stroke": colour(route.number),
		}, route.path()...)
		for i, v := range route.visits {
			fields := properties{
				"kind": v.Kind, "route": route.number, "stop": i + 1, "request": v.Request, "option": v.Option,
				"level": v.level, "location": v.stop.Location, "start": v.Start, "marker-color": colour(route.number),
			}
			if r.clock.minutes != 0 {
				fields["time"] = r.clock.time(v.Start)
			}
			add(fields, v.at)
		}
	}
	for _, left := range r.plan.Unassigned {
		at := r.wantedAt(left.Request)
		add(properties{"kind": "unassigned", "request": left.Request, "reason": left.Reason, "location": r.problem.Locations[at].ID}, at)
	}
	return json.NewEncoder(w).Encode(struct {
		Type     string    `json:"type"`
		Features []feature `json:"features"`
	}{"FeatureCollection", features})
}

// geometry is a point or a line through the locations that have coordinates.
func (r *Report) geometry(path []int) *geometry {
	var line [][2]float64
	for _, at := range path {
		if p, ok := position(&r.problem.Locations[at]); ok {
			line = append(line, [2]float64{p.x, p.y})
		}
	}
	switch {
	case len(line) > 1:
		return &geometry{"LineString", line}
	case len(line) == len(path):
		return &geometry{"Point", line[0]}
	}
	return nil
}

// path lists the route's locations from the depot back to the depot.
func (route *route) path() []int {
	path := []int{route.depot}
	for _, v := range route.visits {
		path = append(path, v.at)
	}
	return append(path, route.depot)
}

// wantedAt is where a request's first option would deliver.
func (r *Report) wantedAt(request string) int {
	return r.locationAt[r.requests[request].Options[0].Delivery.Location]
}
