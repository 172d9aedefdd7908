package colgen

import (
	"slices"

	"example.com/routeweave/internal/routing"
)

const (
	// smoothing is the weight of the best duals so far in those that are priced (Wentges, 1997).
	smoothing = 0.7
	// cheapPass is the work of an exact pass below which heuristics save nothing.
	cheapPass = WorkPerSecond / 200
)

// relaxation is a master with the pricer that feeds it.
type relaxation struct {
	*master
	pricer pricer
	// beyond is the least value of a plan that needs a route which the pricer does not know.
	beyond float64
	// prices and bound come from the best exact pass since the rows last changed. A plan
	// with a route of reduced cost r costs at least bound + r.
	prices *prices
	bound  float64
	// pass is the work of the last exact pass, or 0 before the first.
	pass int64

	stage int
	// centre has the best estimate of the bound so far.
	centre   []float64
	estimate float64
}

// converge generates columns until none is left, and says whether it got there.
func (p *prover) converge(b budget, r *relaxation) (bool, error) {
	r.prices, r.bound, r.centre, r.estimate = nil, -inf, nil, -inf
	r.restart(0)
	// Heuristics prove nothing, so they must leave time for exact passes.
	heuristics := b.share(0.6)
	for {
		if solved, err := r.solve(b); !solved {
			return false, err
		}
		if !p.priced && heuristics.over() {
			r.stage = exactStage
		}
		actual := r.master.prices(r.duals)
		routes, ok := p.findRoutes(b, r, actual)
		if !ok || p.satisfied() {
			return false, nil
		}
		if len(routes) > 0 && r.bound <= r.beyond {
			if err := r.thin(actual); err != nil {
				return false, err
			}
			if err := r.addRoutes(routes); err != nil {
				return false, err
			}
			continue
		}
		if !r.usesArtificials() || r.bound > r.beyond || r.artificialCost > 1e4*p.upper {
			p.offerSupport(r.support())
			return true, nil
		}
		if err := r.setArtificialCost(8 * r.artificialCost); err != nil {
			return false, err
		}
	}
}

func (r *relaxation) restart(stage int) {
	r.stage = stage
	if _, listed := r.pricer.(*catalogue); listed || r.pass > 0 && r.pass < cheapPass {
		r.stage = exactStage
	}
}

// findRoutes prices with ever less smoothing and ever more effort until it has routes that the LP wants.
func (p *prover) findRoutes(b budget, r *relaxation, actual *prices) ([]route, bool) {
	weight := smoothing
	for {
		prices := actual
		if r.centre == nil || r.stage == exactStage && p.priced {
			weight = 0
		}
		if weight > 0 {
			prices = r.master.prices(blend(r.centre, r.duals, weight))
		}
		before := b.work
		routes, least, ok := r.pricer.price(b, prices, r.stage)
		if !ok {
			return nil, false
		}
		exact := r.stage == exactStage
		if p.record(r, prices, least, exact); exact {
			r.pass = b.work - before
		}
		routes = slices.DeleteFunc(routes, func(found route) bool { return actual.reduced(p.in, &found) > -r.epsilon() })
		switch {
		case exact && (len(routes) > 0 || weight == 0 || p.satisfied()):
			r.restart(exactStage - 1)
			return routes, true
		case len(routes) > 0:
			if len(routes) < routesPerPass/10 && weight == 0 {
				r.stage++
			}
			return routes, true
		case weight > 0:
			weight = 0
		default:
			r.stage, r.estimate, weight = r.stage+1, -inf, smoothing
		}
	}
}

func blend(a, b []float64, weight float64) []float64 {
	result := make([]float64, len(a))
	for i := range result {
		result[i] = weight*a[i] + (1-weight)*b[i]
	}
	return result
}

// record moves the centre to better duals, and after an exact pass takes the Lagrangian bound.
func (p *prover) record(r *relaxation, prices *prices, least float64, exact bool) {
	used := 0.0
	for _, value := range r.values[r.firstRoute:] {
		used += value
	}
	if estimate := prices.constant + max(used, 1)*least; estimate > r.estimate {
		r.centre, r.estimate = slices.Clone(prices.duals), estimate
	}
	if bound := prices.constant + float64(p.most)*least; exact && bound > r.bound {
		r.prices, r.bound, p.priced = prices, bound, true
		p.raise(min(bound, r.beyond))
	}
}

// offerSupport tries the LP's solution as a plan.
func (p *prover) offerSupport(support []share) {
	var trips []routing.Trip
	for _, s := range support {
		if s.value < 1-positive {
			return
		}
		trips = append(trips, s.Trip)
	}
	p.offer(trips)
}
