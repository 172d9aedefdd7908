package routeweave_test

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/routeweave"
	"example.com/routeweave/models/formats"
)

// BenchmarkIterations measures one cooling on one core, without recombination or bounds. It reads public
// instances from the folder that ROUTEWEAVE_DATA names, laid out as docs/experiments.md describes.
func BenchmarkIterations(b *testing.B) {
	folder := os.Getenv("ROUTEWEAVE_DATA")
	if folder == "" {
		b.Skip("ROUTEWEAVE_DATA is not set")
	}
	for _, instance := range []struct{ name, file, variant string }{
		{"solomon", "solomon/R104.txt", ""},
		{"vrpdo-200", "vrpdo/U_200_1.txt", ""},
		{"mpdptw-400", "mpdptw/w_8_400_1.txt", ""},
		{"vrptwmd", "solomon/R104.txt", "vrptwmd"},
		{"dirp", "solomon/R104.txt", "dirp"},
		{"cvrp-1000", "cvrp/X-n1001-k43.vrp", ""},
		{"cvrp-10000", "cvrp/Ghent1.vrp", ""},
	} {
		b.Run(instance.name, func(b *testing.B) {
			input, err := formats.ReadProblem(b.Context(), filepath.Join(folder, instance.file), formats.ReadOptions{Variant: instance.variant})
			require.NoError(b, err)
			b.ResetTimer()
			options := searchOnly(int64(b.N))
			options.Config = "elite.size = 1\nrecombination.times = 0"
			plan, err := routeweave.Solve(b.Context(), input.Problem, options)
			require.NoError(b, err)
			var memory runtime.MemStats
			runtime.ReadMemStats(&memory)
			b.ReportMetric(float64(plan.Iterations)/b.Elapsed().Seconds(), "iterations/s")
			b.ReportMetric(float64(memory.Sys)/1e6, "MB")
		})
	}
}
