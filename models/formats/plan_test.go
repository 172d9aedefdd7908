package formats

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

func planOf(t *testing.T, p *models.Problem, text string) *models.Plan {
	t.Helper()
	plan, err := parsePlan(t.Context(), []byte(text), p, solRules{})
	require.NoError(t, err)
	return plan
}

func judge(t *testing.T, p *models.Problem, text string) models.Verdict {
	t.Helper()
	return models.Check(p, planOf(t, p, text))
}

func TestSolAndSINTEF(t *testing.T) {
	p := read(t, "testdata/lilim.txt", ReadOptions{})
	for _, text := range []string{
		"Route #1: 2 1\nCost 12", "route 1: 0 2 1 0\r\nRoute 2:\r\ncost: 12,0", "Instance name : tiny\nDate : 1 2 2003\nSolution\nRoute  1 : 2 1",
	} {
		assert.Equal(t, models.Verdict{Valid: true, Cost: 12, Violations: []string{}}, judge(t, p, text), text)
	}
	assert.Equal(t, []string{"the plan costs 12, not 11.9 as it states"}, judge(t, p, "Route #1: 2 1\nCost 11.9").Violations)
	assert.Contains(t, judge(t, p, "Route #1: 1 2").Violations, `request "2" is delivered before its pickup 0`)

	for text, want := range map[string]string{
		"Route #1: 2 7": "line 1: the problem has no stop numbered 7", "Route #1: 2 x": `"x" is not a whole number`,
		"Route #1: 2\n1": "line 2: expected a whole route", "Route #1: 2 1\nTypes: 3": "line 2: 3 is out of range",
		"hello": "expected a plan", `{"requests": []}`: "this is a problem", "{}": "routes: is missing",
	} {
		_, err := ReadPlan(t.Context(), save(t, text), p)
		assert.ErrorContains(t, err, want)
	}
}

func TestUntimedRoutesGetVehiclesAndLeaveLateEnough(t *testing.T) {
	p := read(t, "testdata/cordeau.txt", ReadOptions{})
	plan := planOf(t, p, "Route #1: 1 0\nRoute #2: 2")
	assert.Empty(t, models.Check(p, plan).Violations)
	// Customer 1 opens at 100, takes 2 and is 5 from the depot; the route may last 60.
	assert.Equal(t, []any{"truck-4", 47.0, 107.0}, []any{plan.Routes[0].Vehicle, plan.Routes[0].Departure, plan.Routes[0].Return})
}

const linkedProblem = `{"locations": [{"id": "hub", "x": 0, "y": 0}, {"id": "a", "x": 10, "y": 0}, {"id": "b", "x": 20, "y": 0}],
 "vehicles": [{"id": "truck", "depots": ["hub"], "skills": ["d"], "crew": {"max": 2}}, {"id": "fitter", "depots": ["hub", "b"], "skills": ["i"]}],
 "requests": [
  {"id": "a", "delivery": {"location": "a", "skill": "d"}, "installation": {"location": "a", "skill": "i", "window": [50, 900], "lag": [0, 5]}},
  {"id": "b", "delivery": {"location": "b", "skill": "d"}, "installation": {"location": "b", "skill": "i", "lag": [12, 15]}}]}`

func TestDelaysFlowBothWaysBetweenRoutes(t *testing.T) {
	p := read(t, save(t, linkedProblem), ReadOptions{})
	plan := planOf(t, p, "Route #1: 1 3\nRoute #2: 2 4")
	assert.Empty(t, models.Check(p, plan).Violations)
	// The fitter cannot start before 50, so the truck waits until 45, reaches b at 55, and the fitter waits until 67.
	truck, fitter := plan.Routes[0].Stops, plan.Routes[1].Stops
	assert.Equal(t, []float64{45, 55, 50, 67}, []float64{truck[0].Start, truck[1].Start, fitter[0].Start, fitter[1].Start})

	crossed := judge(t, p, "Route #1: 1 3\nRoute #2: 4 2")
	require.NotEmpty(t, crossed.Violations)
	assert.Contains(t, crossed.Violations[0], "has a lag of")
}

func TestSolKeepsTypesDepotsAndCrews(t *testing.T) {
	p := read(t, save(t, linkedProblem), ReadOptions{})
	const text = "Route #1: 1 3\nRoute #2: 2 4\nCost 80\nTypes: 0 1\nDepots: 0 0\nCrews: 2 1\n"
	plan := planOf(t, p, text)
	var sol, stored bytes.Buffer
	require.NoError(t, WriteSol(&sol, p, plan))
	assert.Equal(t, text, sol.String())
	require.NoError(t, WritePlan(&stored, plan))
	assert.Equal(t, plan, planOf(t, p, stored.String()))
}
