package formats

import (
	"context"
	"math"
	"slices"

	"example.com/routeweave/models"
)

// tour is a route of an untimed plan. Its events are the departure, the stops and the return.
type tour struct {
	line    int
	label   string // the route's number in the file, if it has one
	stops   []*node
	vehicle *models.Vehicle
	depot   int
	crew    int

	gap             []float64 // the least time from each event to the next
	start, latest   []float64 // by event; latest is what this route's own windows allow
	busy            float64   // the sum of the gaps
	length, driving float64
	cost            float64
	misfits         int // forbidden legs, and a depot that is not the vehicle's
}

// lay computes the tour's cost and its earliest and latest times, as if it were alone.
func (t *tour) lay(p *models.Problem) {
	v, events := t.vehicle, len(t.stops)+2
	shift := orAlways(v.Shift)
	t.gap, t.start, t.latest = make([]float64, events-1), make([]float64, events), make([]float64, events)
	t.start[0], t.latest[0], t.latest[events-1] = shift.From, shift.To, shift.To
	if !slices.Contains(v.Depots, p.Locations[t.depot].ID) {
		t.misfits++
	}
	here := t.depot
	for i := range t.gap {
		next := t.depot
		if i < len(t.stops) {
			stop := t.stops[i].stop
			if next = t.stops[i].location; next != here {
				t.gap[i] += p.Locations[next].Setup
			}
			service, special := stop.ServiceBy[v.ID]
			if !special {
				service = stop.Service
			}
			window := orAlways(stop.Window)
			t.gap[i+1], t.start[i+1], t.latest[i+1] = service/float64(max(t.crew, 1)), window.From, window.To
		}
		if distance, duration := p.Leg(v, here, next); math.IsInf(distance, 1) {
			t.misfits++
		} else {
			t.length, t.driving, t.gap[i] = t.length+distance, t.driving+duration, t.gap[i]+duration
		}
		here, t.busy, t.start[i+1] = next, t.busy+t.gap[i], max(t.start[i+1], t.start[i]+t.gap[i])
	}
	for i, gap := range slices.Backward(t.gap) {
		t.latest[i] = min(t.latest[i], t.latest[i+1]-gap)
	}
	t.cost = v.FixedCost + t.length*valueOr(v.DistanceCost, 1) + (t.start[events-1]-shift.From)*v.TimeCost +
		float64(t.crew)*valueOr(v.Crew, models.Crew{}).Cost
}

// event is a moment of a tour.
type event struct {
	*tour
	index int
}

// delay moves an event to at, and the later ones with it, and reports whether it moved. It stops
// short of breaking a window, so that an impossible lag or duration is reported as what it is.
func (e event) delay(at float64) bool {
	const noise = 1e-9
	if at = min(at, e.latest[e.index]); at <= e.start[e.index]+noise {
		return false
	}
	for i := e.index; i < len(e.start) && at > e.start[i]; i++ {
		if e.start[i] = at; i < len(e.gap) {
			at += e.gap[i]
		}
	}
	return true
}

// precedence is the difference constraint that after starts at least gap later than before.
type precedence struct {
	before, after event
	gap           float64
}

// schedule raises the times of laid tours to the least solution of their lags and duration
// limits, by Bellman and Ford's method. Where there is none, it leaves some of them broken.
func schedule(ctx context.Context, tours []*tour) error {
	rules := precedences(tours)
	for range len(rules) { // a longest path uses each rule once at most
		moved := false
		for _, rule := range rules {
			moved = rule.after.delay(rule.before.start[rule.before.index]+rule.gap) || moved
		}
		if !moved || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

func precedences(tours []*tour) []precedence {
	var rules []precedence
	deliveries := map[*models.Option]event{}
	for _, t := range tours {
		if limit := t.vehicle.MaxDuration; limit != nil {
			rules = append(rules, precedence{event{t, len(t.start) - 1}, event{t, 0}, -max(*limit, t.busy)})
		}
		for i, n := range t.stops {
			if n.visit.Kind == models.Delivery {
				deliveries[n.option] = event{t, i + 1}
			}
		}
	}
	for _, t := range tours {
		for i, n := range t.stops {
			if delivery, found := deliveries[n.option]; found && n.visit.Kind == models.Installation && delivery.tour != t {
				lag, installation := orAlways(n.stop.Lag), event{t, i + 1}
				rules = append(rules, precedence{delivery, installation, lag.From}, precedence{installation, delivery, -lag.To})
			}
		}
	}
	return rules
}
