package solution

import (
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/route"
)

// Remove moves a served request to the bank. Its visits stay in their routes, so that callers may
// go on reading them by position, until Settle. It does nothing to a request that is not served.
func (s *Solution) Remove(request int32) {
	if s.chosen[request] == instance.None {
		return
	}
	option := &s.in.Options[s.chosen[request]]
	for node, last := option.First(), option.Last(); node <= last; node++ {
		r := s.byID[s.routeOf[node]]
		s.touch(r)
		s.enqueue(r)
		s.assign(node, instance.None)
	}
	s.choose(request, instance.None)
	s.Bank = append(s.Bank, request)
}

// RemoveRoute removes every request that a route visits.
func (s *Solution) RemoveRoute(r *route.Route) {
	for i := 1; i <= r.Len(); i++ {
		s.Remove(s.in.Nodes[r.Visits[i].Node].Request)
	}
}

// Settle closes the gaps left by Remove and brings times and costs up to date. On roads a removal
// can break a route, since a detour may be the quicker way or the only one. Settle then removes
// more requests until the rest is feasible.
func (s *Solution) Settle() {
	for len(s.queue) > 0 {
		s.queue, s.sweeping = s.sweeping[:0], s.queue
		for _, r := range s.sweeping {
			s.states[r.ID].queued = false
			if s.enrolled(r) {
				s.settle(r)
			}
		}
		if len(s.queue) == 0 && s.in.Has.Sync {
			if r, at := s.reschedule(); r != nil {
				s.evict(r, at)
			}
		}
	}
}

func (s *Solution) settle(r *route.Route) {
	s.countExcess(r, -1)
	s.Evaluator.Compact(r, s.routeOf)
	s.Evaluator.Measure(r)
	s.countExcess(r, 1)
	switch {
	case r.Len() == 0:
		r.Warp = 0
		s.dismiss(r)
	case s.in.Has.Sync:
		return // the whole plan is scheduled afterwards
	default:
		s.Evaluator.ResetWindows(r)
		if at := s.Evaluator.Check(r); at != instance.None {
			s.evict(r, at)
			return
		}
	}
	s.updateCost(r)
}

// evict removes the request at a visit, or for the depot the one next to it.
func (s *Solution) evict(r *route.Route, at int) {
	s.Remove(s.in.Nodes[r.Visits[max(min(at, r.Len()), 1)].Node].Request)
}
