package route

import (
	"example.com/routeweave/internal/fast"
	"example.com/routeweave/internal/instance"
)

// schedule sets the earliest and latest times of every visit. It returns the first visit
// that cannot be kept, or None.
func (r *Route) schedule() int {
	if late := r.forward(); late != instance.None {
		return late
	}
	visits, class := r.Visits, r.Class
	if back := r.Return(); back-class.MaxDuration > visits[0].Open+class.MaxLateness {
		// Leaving later shortens the route only while it does not delay the return.
		visits[0].Open = back - class.MaxDuration
		if r.forward() != instance.None || r.Return() > back+class.MaxLateness {
			return len(visits) - 1
		}
	}
	last := len(visits) - 1
	latest := visits[last].Close
	visits[last].Latest = latest
	for i := last - 1; i >= 0; i-- {
		v := &visits[i]
		latest = fast.Min(latest-(v.Drive+v.Service), v.Close)
		v.Latest = latest
	}
	r.durations, r.Warp = r.durations[:0], 0
	if class.DurationConstrained {
		r.summariseDurations()
	}
	return instance.None
}

// forward sets the earliest times, adding them up in the order that the checker does.
func (r *Route) forward() int {
	visits, margin := r.Visits, r.Class.MaxLateness
	arrival := visits[0].Open
	for i := range visits {
		v := &visits[i]
		start := fast.Max(arrival, v.Open)
		if start > v.Close+margin {
			return i
		}
		v.Depart = start + v.Service
		arrival = v.Depart + v.Drive
	}
	return instance.None
}

// ScheduleAround updates the times after an insertion at index at into a route that was on time and is not
// duration-constrained. It stops where waiting absorbs the change, and says whether the route is still on time.
func (r *Route) ScheduleAround(at int) (onTime bool) {
	visits := r.Visits
	arrival, late := visits[at-1].Depart+visits[at-1].Drive, 0.0
	for i := at; i < len(visits); i++ {
		v := &visits[i]
		depart := fast.Max(arrival, v.Open) + v.Service
		late = fast.Max(late, arrival-v.Close)
		if depart == v.Depart && i > at {
			break
		}
		v.Depart, arrival = depart, depart+v.Drive
	}
	latest := visits[at+1].Latest
	for i := at; i >= 0; i-- {
		v := &visits[i]
		latest = fast.Min(latest-(v.Drive+v.Service), v.Close)
		if latest == v.Latest && i < at {
			break
		}
		v.Latest = latest
	}
	return late <= r.Class.MaxLateness
}
