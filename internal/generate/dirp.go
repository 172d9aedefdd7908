package generate

import (
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"example.com/routeweave/models"
	"example.com/routeweave/models/formats"
)

// dirpCells lists the 72 combinations of the factors in section 4.1 of Ali et al.
func dirpCells(seed int64) []formats.ReadOptions {
	var cells []formats.ReadOptions
	for _, customers := range []int{15, 25, 50, 100} {
		for _, share := range []float64{0.2, 0.5, 0.75} {
			for _, efficiency := range [][]float64{{0.3, 0.5}, {0.6, 0.8}} {
				for _, factor := range []float64{2, 5, 10} {
					cells = append(cells, formats.ReadOptions{
						Variant: "dirp", VariantSeed: seed, Customers: customers,
						InstallShare: &share, Efficiency: efficiency, CostFactor: &factor,
					})
				}
			}
		}
	}
	return cells
}

// DIRPGrid passes every cell of the grid on every Solomon file to emit, with a name
// such as R201_n50_i20_e30-50_c5. The 27 files of type 2 give the paper's 1,944.
func DIRPGrid(ctx context.Context, files []string, seed int64, emit func(*models.Problem) error) error {
	sources := map[string]string{}
	for _, file := range files {
		base := strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
		if other, taken := sources[base]; taken {
			return fmt.Errorf("%s and %s would give problems the same names", other, file)
		}
		sources[base] = file
		for _, cell := range dirpCells(seed) {
			input, err := formats.ReadProblem(ctx, file, cell)
			if err != nil {
				return err
			}
			input.Problem.Name = fmt.Sprintf("%s_n%d_i%.0f_e%.0f-%.0f_c%g", base, cell.Customers,
				100**cell.InstallShare, 100*cell.Efficiency[0], 100*cell.Efficiency[1], *cell.CostFactor)
			if err := emit(input.Problem); err != nil {
				return err
			}
		}
	}
	return nil
}
