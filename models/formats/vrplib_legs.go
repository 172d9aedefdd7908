package formats

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"example.com/routeweave/models"
	"example.com/routeweave/models/internal/fault"
)

// legs sets the problem's matrices, or the rounding of legs computed from its coordinates.
func (f *vrplibFile) legs() error {
	kind := f.word("EDGE_WEIGHT_TYPE")
	if f.entries["EDGE_WEIGHT_SECTION"] != nil {
		return f.explicitLegs()
	}
	if kind == "EXPLICIT" || f.entries["EDGE_TRAVEL_TIME_SECTION"] != nil {
		return errors.New("EDGE_WEIGHT_SECTION is missing")
	}
	if f.entries["NODE_COORD_SECTION"] == nil {
		return errors.New("the file has neither NODE_COORD_SECTION nor EDGE_WEIGHT_SECTION")
	}
	switch kind {
	case "", "EUC_2D":
		f.Problem.Rounding = models.RoundNearest
		if f.entries["TIME_WINDOW_SECTION"] != nil {
			f.Problem.Rounding = models.RoundDIMACS
		}
	case "EXACT_2D":
	case "CEIL_2D":
		return f.tabulate(math.Ceil)
	case "FLOOR_2D":
		return f.tabulate(math.Floor)
	default:
		return fmt.Errorf("line %d: EDGE_WEIGHT_TYPE %s is not supported", f.entries["EDGE_WEIGHT_TYPE"].line, fault.Quote(kind))
	}
	return nil
}

func (f *vrplibFile) explicitLegs() (err error) {
	var matrices models.Matrices
	if matrices.Distance, err = f.matrix("EDGE_WEIGHT_SECTION", "distance"); err != nil {
		return err
	}
	if f.entries["EDGE_TRAVEL_TIME_SECTION"] != nil {
		matrices.Duration, err = f.matrix("EDGE_TRAVEL_TIME_SECTION", "duration")
	}
	f.Problem.Matrices = map[string]models.Matrices{models.DefaultProfile: matrices}
	return err
}

// triangle is a layout of half a symmetric matrix, by rows. Half a matrix by columns is the other half by rows.
type triangle struct{ lower, diagonal bool }

var triangles = map[string]triangle{
	"LOWER_ROW": {true, false}, "UPPER_COL": {true, false}, "LOWER_DIAG_ROW": {true, true}, "UPPER_DIAG_COL": {true, true},
	"UPPER_ROW": {false, false}, "LOWER_COL": {false, false}, "UPPER_DIAG_ROW": {false, true}, "LOWER_DIAG_COL": {false, true},
}

func (f *vrplibFile) matrix(section, key string) (models.Matrix, error) {
	e, n, layout := f.entries[section], f.dimension, cmp.Or(f.word("EDGE_WEIGHT_FORMAT"), "FULL_MATRIX")
	f.origins["matrices.default."+key] = fmt.Sprintf("line %d, %s", e.line, section)
	half, isHalf := triangles[layout]
	want := n * n
	switch {
	case n > fault.MaxMatrixSide:
		return nil, errMatrixSide(n)
	case isHalf && half.diagonal:
		want = n * (n + 1) / 2
	case isHalf:
		want = n * (n - 1) / 2
	case layout != "FULL_MATRIX":
		return nil, fmt.Errorf("line %d: EDGE_WEIGHT_FORMAT %s is not supported", f.entries["EDGE_WEIGHT_FORMAT"].line, fault.Quote(layout))
	}
	if len(e.numbers) != want {
		return nil, fmt.Errorf("line %d: %s has %d numbers, and a %s of DIMENSION %d needs %d", e.line, section, len(e.numbers), layout, n, want)
	}
	if !isHalf {
		return square(e.numbers, n), nil
	}
	m, rest := newMatrix(n), e.numbers
	for i := range n {
		for j := range n {
			if (i == j && half.diagonal) || (i != j && (j < i) == half.lower) {
				m[i][j], m[j][i], rest = rest[0], rest[0], rest[1:]
			}
		}
	}
	return m, nil
}
