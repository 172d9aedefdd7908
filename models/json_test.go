package models_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

func TestParseProblemNamesPlaceAndCause(t *testing.T) {
	for _, c := range []struct{ old, new, want string }{
		{`"window"`, `"widnow"`, `requests[1].delivery: unknown key "widnow"; did you mean "window"?`},
		{`"crew_limit"`, `"colour"`, `unknown key "colour"; the keys here are`},
		{`[10, 20]`, `[20, 10]`, "requests[1].delivery.window: ends at 10, before it starts at 20"},
		{`[10, 20]`, `[10, 20, 30]`, "requests[1].delivery.window: expected two numbers"},
		{`"service": 2`, `"service": -2`, "requests[0].options[1].delivery.service: -2 is negative"},
		{`"service": 2`, `"service": "2"`, `service: expected a number, found the text "2"`},
		{`"service": 2`, `"service": 1e999`, "service: 1e999 is too large"},
		{`"service": 2`, `"service": 1e16`, "service: 1e+16 exceeds the limit"},
		{`"service": 2`, `"service": NaN`, "NaN and Infinity are not JSON numbers"},
		{`"service": 2`, `"service": 2, "service": 3`, `key "service" is repeated`},
		{`"service": 2`, `"lag": [0, 1]`, "lag: only an installation has a lag"},
		{`"service": 99`, `"demand": 2`, "requests[1].delivery.demand: is 2, but"},
		{`"count": 1`, `"count": 1.5`, "vehicles[0].count: expected a whole number"},
		{`"speed": 2`, `"speed": 0`, "vehicles[1].speed: must be above 0"},
		{`"speed": 2`, `"profile": "bike"`, `vehicles[1].profile: the problem has no matrices named "bike"`},
		{`"max": 2`, `"min": 3, "max": 2`, "vehicles[0].crew.max: 2 is below"},
		{`"id": "oven"`, `"id": "parcel"`, `requests[1].id: "parcel" is already the id of requests[0]`},
		{`"id": "oven"`, `"id": 7`, "requests[1].id: expected text in quotes, found 7"},
		{`"id": "parcel"`, `"id": "parcel", "level": 2`, "requests[0]: has both options and"},
		{`"location": "shop"`, `"location": "shopp"`, `requests[1].pickups[0].location: unknown location "shopp"; did you mean "shop"?`},
		{`{"truck": 6}`, `{"bus": 6}`, `service_by.bus: unknown vehicle "bus"`},
		{`"x": 3, "y": 4`, `"lat": 3, "lon": 4`, "locations[2]: mixes x, y with lat, lon"},
		{`"x": 3, "y": 4`, `"x": 3`, "locations[2].y: is missing"},
		{`[0.5]`, `[80]`, "service_levels[0]: 80 is not a share"},
		{`"crew_limit": 3`, `"version": 2, "novelty": 1`, "the file has version 2"},
		{`"crew_limit": 3`, `"matrices": {"default": {"distance": [[0]]}}`, "matrices.default.distance: has 1 rows for 4 locations"},
		{`"crew_limit": 3`, `"matrices": {"default": {"distance": [[0, "far", 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0]]}}`, "matrices.default.distance[0][1]: expected a number or null"},
		{`"crew_limit": 3,`, `"crew_limit": 3`, "line 3, column 2: not valid JSON"},
		{`]}}]}`, `]}}`, "the JSON ends too early"},
	} {
		require.Contains(t, problemJSON, c.old)
		_, err := models.ParseProblem([]byte(strings.Replace(problemJSON, c.old, c.new, 1)))
		if assert.ErrorContains(t, err, c.want) {
			assert.NotContains(t, err.Error(), "faults", "one mistake should give one fault")
		}
	}
}

func TestAllFaultsComeInOneRun(t *testing.T) {
	spoil := strings.NewReplacer(`"fixed_cost"`, `"fixedcost"`, `[3, 8]`, `[8, 3]`, `"setup": 2`, `"setup": true`)
	_, err := models.ParseProblem([]byte(spoil.Replace(problemJSON)))
	assert.ErrorContains(t, err, "3 faults")

	problem, _ := example(t)
	problem.Locations[0].X, problem.Vehicles[0].TimeCost = new(math.NaN()), math.Inf(1)
	assert.EqualError(t, problem.Validate(), "2 faults:\n  locations[0].x: NaN is not between -1e+15 and 1e+15\n  vehicles[0].time_cost: +Inf is not a finite number")
}

func TestOpenEndsSurviveWriting(t *testing.T) {
	open := &models.Interval{From: 2, To: math.Inf(1)}
	problem := &models.Problem{
		Version:   1,
		Locations: []models.Location{{ID: "a"}, {ID: "b"}},
		Vehicles:  []models.Vehicle{{ID: "v", Depots: []string{"a"}, Shift: open, Crew: &models.Crew{Min: 2, Max: 2}}},
		Requests: []models.Request{{ID: "r", Options: []models.Option{{
			Delivery: models.Stop{Location: "b", Window: open}, Installation: &models.Stop{Location: "b", Lag: open},
		}}}},
		Matrices: map[string]models.Matrices{"default": {Distance: models.Matrix{{0, 0.1}, {math.Inf(1), 0}}}},
	}
	text, err := json.Marshal(problem)
	require.NoError(t, err)
	assert.JSONEq(t, `{"version": 1, "locations": [{"id": "a"}, {"id": "b"}],
		"vehicles": [{"id": "v", "depots": ["a"], "shift": [2, 1e30], "crew": {"min": 2, "max": 2}}],
		"requests": [{"id": "r", "delivery": {"location": "b", "window": [2, 1e30]}, "installation": {"location": "b", "lag": [2, null]}}],
		"matrices": {"default": {"distance": [[0, 0.1], [null, 0]]}}}`, string(text))
	again := &models.Problem{}
	require.NoError(t, json.Unmarshal(text, again))
	assert.Equal(t, problem, again)
}

func TestPlanJSON(t *testing.T) {
	text, err := json.Marshal(models.Plan{})
	require.NoError(t, err)
	assert.Contains(t, string(text), `"routes":[]`)

	_, plan := example(t)
	text, err = json.Marshal(plan)
	require.NoError(t, err)
	assert.Equal(t, 1, strings.Count(string(text), `"pickup":`))

	assert.NoError(t, json.Unmarshal([]byte(`{"routes": [], "made_by": "another program"}`), plan))
	assert.ErrorContains(t, json.Unmarshal([]byte(`{"routes": [{"retrun": 5}]}`), plan), `routes[0]: unknown key "retrun"; did you mean "return"?`)
}
