package formats

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave/models"
)

func manyOrders(stops int) string {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 1))
	text.WriteString("id,kind,lat,lon,from,to,service,demand\nhub,depot,52.1,5.1,,,,\n")
	for i := range stops {
		fmt.Fprintf(&text, "order-%d,,%.5f,%.5f,9:00,12:30,4.5,2\n", i, 52+random.Float64(), 5+random.Float64())
	}
	return text.String()
}

func BenchmarkReadProblem(b *testing.B) {
	run := func(name, text string, options ReadOptions) {
		path := save(b, text)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := ReadProblem(b.Context(), path, options)
				require.NoError(b, err)
			}
		})
	}
	for _, stops := range []int{2000, 20000} {
		run(fmt.Sprintf("csv-%d", stops), manyOrders(stops), lockerFleet)
		run(fmt.Sprintf("json-%d", stops), asJSON(b, read(b, save(b, manyOrders(stops)), lockerFleet)), ReadOptions{})
	}
	p := read(b, save(b, manyOrders(499)), lockerFleet)
	legs, err := straightLegs(p.Locations, func(km float64) float64 { return math.Round(100*km) / 100 })
	require.NoError(b, err)
	p.Matrices = map[string]models.Matrices{models.DefaultProfile: {Distance: legs, Duration: legs}}
	run("json-matrices-500", asJSON(b, p), ReadOptions{})
}
