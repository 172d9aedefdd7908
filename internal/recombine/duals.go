package recombine

import (
	"context"
	"math"
	"slices"

	"example.com/routeweave/mip"
)

// scaler estimates the duals of a covering model's relaxation, by iterative scaling (Darroch and Ratcliff 1972).
//
// Each column gets the weight exp(-reduced cost / heat). One row after another, the dual moves until the weights
// meet that row. As the heat falls, the weights tend to a solution of the LP. A pool is so degenerate that the
// simplex method needs many times as long, and its duals, being a vertex, rank the columns less well.
type scaler struct {
	rows  []mip.Row
	duals []float64
	// The columns that weigh anything at the present heat, stored by row.
	weights []float64
	byRow   [][]term
	// plain marks the rows whose coefficients are all 1.
	plain []bool
}

type term struct {
	column int32
	value  float32
}

const (
	// The heat falls from firstHeat to lastHeat, as parts of a mean route's cost, in so many stages of so many sweeps.
	firstHeat, lastHeat, stages, sweeps = 0.03, 0.003, 5, 12
	// overRelaxation speeds up the sweeps, whose rows overlap heavily.
	overRelaxation = 1.6
	// Beyond faint, in heats, a column's weight is as good as 0. One step changes no weight by more than exp(maxStep),
	// and none starts beyond exp(maxExponent).
	faint, maxStep, maxExponent = 14, 4, 100
)

// estimateDuals returns duals, and an estimate of the LP's value, which is no bound. Unit is the cost of a mean route.
func (c *cover) estimateDuals(ctx context.Context, unit float64) (duals []float64, value float64) {
	rows := c.base.Rows
	s := scaler{rows: rows, duals: c.sharesOfIncumbent(), byRow: make([][]term, len(rows)), plain: make([]bool, len(rows))}
	for stage := 0; stage < stages && ctx.Err() == nil; stage++ {
		heat := unit * firstHeat * math.Pow(lastHeat/firstHeat, float64(stage)/float64(stages-1))
		c.reduce(s.duals)
		s.weigh(c, heat)
		for range sweeps {
			for i := range s.rows {
				s.meet(i, heat)
			}
		}
	}
	for i, dual := range s.duals {
		if dual > 0 {
			value += dual * s.rows[i].Lower
		} else if dual < 0 {
			value += dual * s.rows[i].Upper
		}
	}
	return s.duals, value
}

// sharesOfIncumbent spreads the cost of each of the incumbent's routes over the rows that must be covered.
func (c *cover) sharesOfIncumbent() []float64 {
	duals := make([]float64, len(c.base.Rows))
	for i := range c.incumbent {
		column := c.column(i)
		covered := slices.DeleteFunc(slices.Clone(column.Entries), func(e mip.Entry) bool { return c.base.Rows[e.Index].Lower <= 0 })
		for _, entry := range covered {
			duals[entry.Index] = column.Cost / float64(len(covered))
		}
	}
	return duals
}

func (s *scaler) weigh(c *cover, heat float64) {
	s.weights = s.weights[:0]
	for i := range s.byRow {
		s.byRow[i], s.plain[i] = s.byRow[i][:0], true
	}
	add := func(entries []mip.Entry, reduced float64) {
		for _, entry := range entries {
			s.byRow[entry.Index] = append(s.byRow[entry.Index], term{int32(len(s.weights)), float32(entry.Value)})
			s.plain[entry.Index] = s.plain[entry.Index] && entry.Value == 1
		}
		s.weights = append(s.weights, math.Exp(min(max(-reduced/heat, -maxExponent), maxExponent)))
	}
	for _, column := range c.base.Columns {
		add(column.Entries, reducedCost(column, s.duals))
	}
	for i, reduced := range c.reduced {
		if i < c.incumbent || reduced < faint*heat {
			add(c.column(i).Entries, reduced)
		}
	}
}

// meet moves the dual of a row, and with it the weights of its columns, towards where the row just holds.
func (s *scaler) meet(i int, heat float64) {
	terms, weights := s.byRow[i], s.weights
	var sum, curvature float64
	if s.plain[i] {
		for _, t := range terms {
			sum += weights[t.column]
		}
		curvature = sum
	} else {
		for _, t := range terms {
			weighted := weights[t.column] * float64(t.value)
			sum, curvature = sum+weighted, curvature+weighted*float64(t.value)
		}
	}
	if curvature == 0 || math.IsInf(curvature, 1) {
		return
	}
	// A dual is positive at the lower limit, negative at the upper, and 0 between them.
	step := func(limit float64) float64 {
		switch {
		case math.IsInf(limit, 0):
			return limit
		case sum > 0 && limit > 0:
			return overRelaxation * math.Log(limit/sum) * sum / curvature
		}
		return (limit - sum) / curvature
	}
	move := min(max(step(s.rows[i].Lower), -s.duals[i]/heat), step(s.rows[i].Upper))
	if move = min(max(move, -maxStep), maxStep); move == 0 {
		return
	}
	if s.plain[i] {
		factor := math.Exp(move)
		for _, t := range terms {
			weights[t.column] *= factor
		}
	} else {
		largest := 0.0
		for _, t := range terms {
			largest = max(largest, math.Abs(float64(t.value)))
		}
		move = min(max(move, -maxStep/largest), maxStep/largest)
		for _, t := range terms {
			weights[t.column] *= math.Exp(move * float64(t.value))
		}
	}
	s.duals[i] += move * heat
	// Rounding must not leave a dual on the side of a limit that is not there.
	if math.IsInf(s.rows[i].Lower, -1) {
		s.duals[i] = min(s.duals[i], 0)
	} else if math.IsInf(s.rows[i].Upper, 1) {
		s.duals[i] = max(s.duals[i], 0)
	}
}

func reducedCost(column mip.Column, duals []float64) float64 {
	for _, entry := range column.Entries {
		column.Cost -= duals[entry.Index] * entry.Value
	}
	return column.Cost
}
