package route

import (
	"math"
	"slices"

	"example.com/routeweave/internal/fast"
	"example.com/routeweave/internal/instance"
)

// DurationSegment summarises the times of a stretch of a route, so that two stretches can be joined in
// constant time (Vidal, Crainic, Gendreau and Prins 2013).
//
// A vehicle that enters the stretch at time t keeps its windows if t ≤ LatestEntry, and then leaves it
// at max(t + Busy, EarliestExit).
type DurationSegment struct {
	Busy         float64 // driving and service, without waiting
	EarliestExit float64
	LatestEntry  float64 // -Inf if no time of entry keeps the windows
}

// service is the segment of one stop.
func service(open, close, duration float64) DurationSegment {
	return DurationSegment{Busy: duration, EarliestExit: open + duration, LatestEntry: close}
}

// after puts a leg before the segment.
func (s DurationSegment) after(drive float64) DurationSegment {
	return DurationSegment{Busy: drive + s.Busy, EarliestExit: s.EarliestExit, LatestEntry: s.LatestEntry - drive}
}

// then joins the next stretch to this one. A start may be late by the given margin.
func (s DurationSegment) then(next DurationSegment, margin float64) DurationSegment {
	entry := fast.Min(s.LatestEntry, next.LatestEntry-s.Busy)
	if s.EarliestExit > next.LatestEntry+margin {
		entry = never
	}
	return DurationSegment{s.Busy + next.Busy, fast.Max(s.EarliestExit+next.Busy, next.EarliestExit), entry}
}

var never = math.Inf(-1)

func (s DurationSegment) onTime() bool { return s.LatestEntry > -instance.Forever }

// shortest is the least time from entry to exit: entering as late as possible leaves the least waiting.
func (s DurationSegment) shortest() float64 { return fast.Max(s.Busy, s.EarliestExit-s.LatestEntry) }

// durations are the segments from the depot to the end of a visit, and from its start back to the depot.
type durations struct{ prefix, suffix DurationSegment }

// prefix summarises visits 0 to i. Unless the class is duration-constrained, only their earliest exit matters.
func (r *Route) prefix(i int) DurationSegment {
	if r.Class.DurationConstrained {
		return r.durations[i].prefix
	}
	return DurationSegment{EarliestExit: r.Visits[i].Depart, LatestEntry: instance.Forever}
}

// suffix summarises the visits from i on. Unless the class is duration-constrained, only their latest entry matters.
func (r *Route) suffix(i int) DurationSegment {
	if r.Class.DurationConstrained {
		return r.durations[i].suffix
	}
	return DurationSegment{LatestEntry: r.Visits[i].Latest}
}

// BusyFrom is the driving and service from the start of visit i to the return. The class must be duration-constrained.
func (r *Route) BusyFrom(i int) float64 { return r.durations[i].suffix.Busy }

// summariseDurations takes any lateness for warp.
func (r *Route) summariseDurations() {
	visits, class, last := r.Visits, r.Class, len(r.Visits)-1
	r.durations = slices.Grow(r.durations[:0], len(visits))[:len(visits)]
	depot := service(class.Start, class.End, 0)
	prefix, suffix := depot, depot
	r.durations[0].prefix, r.durations[last].suffix = prefix, suffix
	for i := 1; i <= last; i++ {
		v, w := &visits[i], &visits[last-i]
		prefix, _ = prefix.thenWarped(service(v.Open, v.Close, v.Service).after(visits[i-1].Drive))
		suffix, _ = service(w.Open, w.Close, w.Service).thenWarped(suffix.after(w.Drive))
		r.durations[i].prefix, r.durations[last-i].suffix = prefix, suffix
	}
}
