package route

import (
	"math"

	"example.com/routeweave/internal/fast"
	"example.com/routeweave/internal/instance"
)

// Time warp (Nagata, Bräysy and Dullaert 2010) lets a search cross tight windows. A vehicle that is late goes back in
// time to the window's end, at a penalty, so that one late stop does not make all the later ones late.
// Time beyond the duration limit counts as warp too.

// Warps says whether routes may be late.
func (e *Evaluator) Warps() bool { return e.WarpPenalty < instance.Forever }

// thenWarped is then for a vehicle that may go back in time. It also returns by how much, at this join.
func (s DurationSegment) thenWarped(next DurationSegment) (DurationSegment, float64) {
	warp := fast.Max(s.EarliestExit-next.LatestEntry, 0)
	return DurationSegment{
		Busy:         s.Busy + next.Busy - warp,
		EarliestExit: fast.Max(s.EarliestExit-warp+next.Busy, next.EarliestExit),
		LatestEntry:  fast.Min(s.LatestEntry, next.LatestEntry+warp-s.Busy),
	}, warp
}

// overtime is how far a whole route is beyond the duration limit.
func (s DurationSegment) overtime(class *instance.Class) float64 {
	return fast.Max(s.shortest()-class.MaxDuration, 0)
}

// scheduleWarped sets the times of a route that is late, and its warp. It fails only on a forbidden leg.
func (r *Route) scheduleWarped() bool {
	visits, class, warp := r.Visits, r.Class, 0.0
	visits[0].Open = class.Start
	arrival := class.Start
	for i := range visits {
		v := &visits[i]
		warp += fast.Max(arrival-v.Close, 0)
		v.Depart = fast.Min(fast.Max(arrival, v.Open), v.Close) + v.Service
		arrival = v.Depart + v.Drive
	}
	latest := math.Inf(1)
	for i := len(visits) - 1; i >= 0; i-- {
		v := &visits[i]
		latest = fast.Max(fast.Min(latest-(v.Drive+v.Service), v.Close), v.Open)
		v.Latest = latest
	}
	if r.durations = r.durations[:0]; class.DurationConstrained {
		r.summariseDurations()
		warp += r.durations[0].suffix.overtime(class)
	}
	r.Warp = fast.Max(warp, class.MaxLateness) // the strict schedule has failed, whatever the rounding here says
	return warp < instance.Forever
}

// QuoteLateStop is what a node after visit i adds in time: the penalty on more warp, and the cost of a later return.
// The legs' times include set-up.
func (e *Evaluator) QuoteLateStop(r *Route, i int, node int32, driveIn, driveOut float64) float64 {
	class, n, drive := r.Class, &e.in.Nodes[node], r.Visits[i].Drive
	if !class.DurationConstrained {
		depart, latest := r.Visits[i].Depart, r.Visits[i+1].Latest
		arrival := depart + driveIn
		onward := fast.Min(fast.Max(arrival, n.Open), n.Close) + class.Service(node) + driveOut
		return (fast.Max(arrival-n.Close, 0) + fast.Max(onward-latest, 0) - fast.Max(depart+drive-latest, 0)) * e.WarpPenalty
	}
	prefix, suffix := r.durations[i].prefix, r.durations[i+1].suffix
	upToTail, atNode := prefix.thenWarped(service(n.Open, n.Close, class.Service(node)).after(driveIn))
	whole, atTail := upToTail.thenWarped(suffix.after(driveOut))
	added := atNode + atTail + whole.overtime(class)
	if r.Warp > 0 {
		before, atJoin := prefix.thenWarped(suffix.after(drive))
		added -= atJoin + before.overtime(class)
	}
	return added*e.WarpPenalty + (whole.EarliestExit-r.Return())*class.TimeCost
}
