package solution

import (
	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/route"
)

// Edit gives a route, or a new one if Route is nil, a class and a sequence of stops.
type Edit struct {
	Route *route.Route
	Class *instance.Class
	Nodes []int32
}

// Rewrite rearranges served stops among routes. The edits together must hold exactly the stops that their
// routes have now. If the result would be infeasible, Rewrite changes nothing and
// returns false.
func (s *Solution) Rewrite(edits ...Edit) bool {
	mark := s.MarkRoutes()
	feasible := true
	for _, edit := range edits {
		feasible = feasible && s.rewrite(edit)
	}
	if feasible && s.in.Has.Sync {
		conflict, _ := s.reschedule()
		feasible = conflict == nil
	}
	heavier := s.overloaded > mark.overloaded || s.excess > mark.excess+s.in.LoadTolerance
	if !feasible || heavier && !s.Overloading || s.late > mark.late || s.warp > mark.warp {
		s.Undo(mark)
		return false
	}
	return true
}

func (s *Solution) rewrite(edit Edit) bool {
	r := edit.Route
	switch {
	case !s.Evaluator.PickupsPrecede(edit.Nodes):
		return false
	case r == nil && !s.Allows(nil, edit.Class), r != nil && r.Class != edit.Class && !s.Allows(r.Class, edit.Class):
		return false
	case r == nil:
		r = s.open(edit.Class)
	}
	s.touch(r)
	s.countExcess(r, -1)
	if !s.relay(r, edit.Class, edit.Nodes) {
		return false
	}
	for _, node := range edit.Nodes {
		if s.routeOf[node] != r.ID {
			s.assign(node, r.ID)
		}
	}
	s.Evaluator.Measure(r)
	s.countExcess(r, 1)
	if s.Evaluator.Check(r) != instance.None || s.in.Has.Pickups && r.Excess() > 0 {
		return false
	}
	s.updateCost(r)
	if r.Len() == 0 {
		s.dismiss(r)
	}
	return true
}

// Reselect serves the requests of a route by the options that the nodes belong to, each of one stop.
// If it returns false the caller must undo.
func (s *Solution) Reselect(r *route.Route, nodes []int32) bool {
	for _, visit := range r.Stops() {
		s.assign(visit.Node, instance.None)
		s.choose(s.in.Nodes[visit.Node].Request, instance.None)
	}
	return s.OpenRoutes(Edit{r, r.Class, nodes})
}

// relay lays an enrolled route anew, in a class that may differ.
func (s *Solution) relay(r *route.Route, class *instance.Class, nodes []int32) bool {
	if r.Class != class {
		s.dismiss(r)
		r.Class = class
		s.enrol(r)
	}
	return s.Evaluator.Lay(r, class, nodes)
}

// OpenRoutes opens a route for each edit. Together they must hold all the stops of some options, whose requests
// are not served. The caller takes those out of the bank. If the routes are not feasible, nothing changes.
func (s *Solution) OpenRoutes(edits ...Edit) bool {
	mark := s.MarkRoutes()
	feasible := true
	for _, edit := range edits {
		for _, node := range edit.Nodes {
			if n := &s.in.Nodes[node]; s.in.IsDelivery(node) {
				feasible = feasible && s.Available(&s.in.Options[n.Option])
				s.choose(n.Request, n.Option)
			}
		}
	}
	if feasible && s.Rewrite(edits...) {
		return true
	}
	s.Undo(mark)
	return false
}
