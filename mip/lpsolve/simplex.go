package lpsolve

import (
	"slices"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// place is where a row or column stands in a basis.
type place uint8

const (
	atLower place = iota
	atUpper
	basic
)

// scalings are tried in turn, since each solves some models on which the other fails.
var scalings = []int32{scaleGeometric | scalePowerOf2, 0}

// simplex adds columns in place. After any other change it loads the model again and restores
// the basis: lp_solve moves the whole matrix for each deletion, and some changes spoil its basis.
type simplex struct {
	c             *library
	loaded        *instance // nil if out of date
	rows, columns []place
	warm          bool
}

func (c *library) Load(model *mip.Model) (native.Simplex, error) {
	return &simplex{c: c, rows: make([]place, len(model.Rows)), columns: make([]place, len(model.Columns))}, nil
}

func (s *simplex) Close() { s.unload() }

func (s *simplex) unload() bool {
	if s.loaded != nil {
		s.loaded.close()
		s.loaded = nil
	}
	return true
}

func (s *simplex) AddColumns(columns []mip.Column) bool {
	existing := len(s.columns)
	s.columns = append(s.columns, make([]place, len(columns))...)
	return s.loaded != nil && s.loaded.addColumns(existing, columns) || s.unload()
}

func (s *simplex) AddRow(mip.Row, []mip.Entry) bool {
	s.rows = append(s.rows, basic)
	return s.unload()
}

func (s *simplex) DeleteColumns(indices []int) bool {
	s.columns = native.Without(s.columns, indices)
	return s.unload()
}

func (s *simplex) DeleteRows(indices []int) bool {
	s.rows = native.Without(s.rows, indices)
	return s.unload()
}

func (s *simplex) SetColumnBounds(int, float64, float64) bool { return s.unload() }
func (s *simplex) SetColumnCost(int, float64) bool            { return s.unload() }
func (s *simplex) SetRowBounds(int, float64, float64) bool    { return s.unload() }

func (s *simplex) Solve(call *native.Call) mip.Result {
	result := native.Unsolved(mip.Stopped)
	if s.warm {
		if s.loaded == nil {
			if s.loaded = s.c.load(call.Model, scalings[0]); s.loaded != nil {
				s.restoreBasis(call.Model)
			}
		}
		if s.loaded != nil {
			result = s.loaded.relax(call)
		}
	}
	if result.Status != mip.Optimal && !call.Cancelled() { // from an old basis, only an optimum can be checked
		s.unload()
		s.loaded, result = s.c.relaxCold(call)
	}
	if result.Status == mip.Optimal {
		s.saveBasis()
	} else {
		s.unload()
	}
	return result
}

// relaxCold loads and solves the LP. It returns the instance only with an optimum.
func (c *library) relaxCold(call *native.Call) (*instance, mip.Result) {
	result := native.Unsolved(mip.Stopped)
	for _, scaling := range scalings {
		if call.Cancelled() {
			return nil, native.Unsolved(mip.Stopped)
		}
		in := c.load(call.Model, scaling)
		if in == nil {
			break
		}
		attempt := in.relax(call)
		if attempt.Status == mip.Optimal {
			return in, attempt
		}
		in.close()
		if attempt.Status != mip.Stopped {
			result = attempt
		}
	}
	return nil, result
}

// In lp_solve's form of a basis, rows and then columns are numbered from 1. The basic ones
// come first, after an unused element, and a negative number stands at its lower limit.

func (s *simplex) saveBasis() {
	basis := make([]int32, 1+len(s.rows)+len(s.columns))
	if s.warm = s.c.getBasis(s.loaded.h, basis, true); !s.warm {
		return
	}
	places := make([]place, len(basis))
	for k, number := range basis[1:] {
		index := int(max(number, -number))
		switch {
		case index >= len(places):
			s.warm = false
		case k < len(s.rows):
			places[index] = basic
		case number > 0:
			places[index] = atUpper
		}
	}
	copy(s.rows, places[1:])
	copy(s.columns, places[1+len(s.rows):])
}

func (s *simplex) restoreBasis(model *mip.Model) {
	places := slices.Concat(s.rows, s.columns)
	missing := len(s.rows) // deletions may have left too few or too many basic
	for k, at := range places {
		if at == basic && missing == 0 {
			places[k] = atLower
		} else if at == basic {
			missing--
		}
	}
	inside, outside := []int32{0}, []int32(nil)
	for k, at := range places {
		number := int32(k + 1)
		switch {
		case at == basic:
			inside = append(inside, -number)
		case missing > 0:
			inside = append(inside, -number)
			missing--
		case at == atUpper && boxed(model, k):
			outside = append(outside, number)
		default:
			outside = append(outside, -number)
		}
	}
	s.c.setBasis(s.loaded.h, append(inside, outside...), true)
}

// boxed reports whether the kth of the rows and columns has two finite limits.
func boxed(model *mip.Model, k int) bool {
	if k < len(model.Rows) {
		return model.Rows[k].Upper-model.Rows[k].Lower < infinity
	}
	column := &model.Columns[k-len(model.Rows)]
	return column.Upper-column.Lower < infinity
}
