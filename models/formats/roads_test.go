package formats

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/routeweave/models"
)

const roadOrders, roadMinutes = examples + "roads-orders.csv", examples + "roads-minutes.csv"

func TestMatrixFromCSV(t *testing.T) {
	never := math.Inf(1)
	want := models.Matrix{{0, 11, 19.5, 24}, {12, 0, 9, never}, {19.5, 9, 0, 14.5}, {23, never, 14.5, 0}}
	forms := encodings(t)
	forms["semicolons"] = strings.NewReplacer(",", ";", ".", ",").Replace
	forms["title and corner"] = func(s string) string { return "Minutes by road, Monday\nfrom" + s }
	forms["no labels"] = func(string) string { return "0;11;19,5;24\n12;0;9;null\n19,5;9;0;14,5\n23;;14,5;0" }
	forms["other order"] = func(string) string {
		return ",FERRY,farm,inn,mill,yard\ninn,1,1,0,1,1\nmill,,9,1,0,12\nyard,24,19.5,1,11,0\nfarm,14.5,0,1,9,19.5\nferry,0,14.5,1,,23"
	}
	for name, form := range forms {
		p := read(t, roadOrders, ReadOptions{Distances: examples + "roads-km.csv", Durations: save(t, form(content(t, roadMinutes)))})
		assert.Equal(t, want, p.Matrices["default"].Duration, name)
		assert.Zero(t, p.Vehicles[0].Speed)
	}
	for text, want := range map[string]string{
		content(t, roadMinutes, "12,0", "-1,0"):    "line 3, column 2: -1 is negative",
		content(t, roadMinutes, "12,0,9,", "12,0"): "line 3 has 3 cells",
		content(t, roadMinutes, "\nmill", "\nmil"): `location "mill" needs a row and a column`,
		"0,1\n1,0": "has 2 rows of 2 cells for 4 locations",
	} {
		_, err := ReadProblem(t.Context(), roadOrders, ReadOptions{Durations: save(t, text)})
		assert.ErrorContains(t, err, want)
	}
}

// The table lists the order before the depot, the other way round from the sheet.
const osrmResponse = `{"code": "Ok", "durations": [[0, 390], [null, 0]], "distances": [[0, 3250.5], [3100, 0]],
 "sources": [{"hint": "x", "name": "", "distance": 11.1, "location": [5.089, 52.1041]}, {"distance": 0, "location": [5.1214, 52.0907]}]}`

func TestOSRMTableIsMatchedByCoordinates(t *testing.T) {
	p := read(t, examples+"template-orders.csv", ReadOptions{OSRM: save(t, osrmResponse)})
	assert.Equal(t, models.Matrices{Distance: models.Matrix{{0, 3.1}, {3.2505, 0}}, Duration: models.Matrix{{0, math.Inf(1)}, {6.5, 0}}}, p.Matrices["default"])
	for text, want := range map[string]string{
		edit(t, osrmResponse, "5.089, 52.1041", "52.1041, 5.089"): `no place in the table lies near location "order-1"`,
		edit(t, osrmResponse, ", [null, 0]", ""):                  "not square",
		`{"code": "TooBig", "message": "Too many"}`:               `OSRM answered "TooBig"`,
	} {
		_, err := ReadProblem(t.Context(), examples+"template-orders.csv", ReadOptions{OSRM: save(t, text)})
		assert.ErrorContains(t, err, want)
	}
}
