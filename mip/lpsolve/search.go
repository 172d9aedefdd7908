package lpsolve

import (
	"errors"
	"math"
	"sync"

	"github.com/ebitengine/purego"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// search is the state of one branch and bound. lp_solve goes depth first and keeps no
// bound over open nodes, so until it ends only the root's is proved.
type search struct {
	*instance
	call *native.Call
	// incomplete is set once part of the tree was skipped, or cut off by a faulty solution.
	incomplete bool
	withinGap  bool
}

func (c *library) Search(call *native.Call) (mip.Status, error) {
	relaxation, root := c.relaxCold(call)
	if relaxation == nil {
		return root.Status, nil
	}
	basis := make([]int32, 1+len(call.Model.Rows)+len(call.Model.Columns))
	warm := c.getBasis(relaxation.h, basis, true)
	relaxation.close() // lp_solve gives wrong optima if a solved LP is then made a MIP
	call.Progress(root.Bound, 0)
	call.Offer(root.Values)
	s := &search{call: call}
	if s.checkGap(); s.withinGap {
		return mip.Optimal, nil
	}
	if s.instance = c.load(call.Model, scalings[0]); s.instance == nil {
		return mip.Stopped, errors.New("lp_solve ran out of memory")
	}
	defer s.close()
	s.prepare()
	if warm {
		c.setBasis(s.h, basis, true)
	}
	return s.finish(c.solve(s.h)), nil
}

func (s *search) prepare() {
	c, h := s.c, s.h
	// Covering models are closed soonest by taking whole columns. Models with big-M rows
	// do better to branch in the order of their columns.
	rule, branch := int32(nodePseudoCost), int32(branchCeiling)
	for j := range s.call.Model.Columns {
		if s.call.Model.Columns[j].Integer {
			c.setInteger(h, int32(j+1), true)
		} else {
			rule, branch = nodeFirst, branchNearest
		}
	}
	c.setDepthLimit(h, 0) // the default limit drops deep nodes
	c.setGap(h, true, 1e-9)
	c.setGap(h, false, 1e-11)
	c.setBranch(h, branch)
	c.setNodeRule(h, rule|nodeReducedCost)
	if start := s.call.Best(); start.Values != nil {
		c.setCutoff(h, start.Objective+1e-6*(1+math.Abs(start.Objective)))
	}
	s.call.Binding = s
	c.onAbort(h, abortCallback(), s.call.ID)
	c.onMessage(h, solutionCallback(), s.call.ID, onFirstSolution|onBetterSolution)
}

func (s *search) finish(outcome int32) mip.Status {
	s.call.Progress(math.Inf(-1), s.c.nodes(s.h))
	if outcome == solvedOptimal || outcome == solvedSuboptimal {
		s.incomplete = !s.call.Offer(s.values(s.call.Model)) || s.incomplete
	}
	s.checkGap()
	best := s.call.Best()
	switch {
	case s.withinGap:
		return mip.Optimal
	case s.incomplete || outcome != solvedOptimal && outcome != solvedInfeasible:
		return mip.Stopped
	case best.Values == nil:
		return mip.Infeasible
	}
	s.call.Progress(best.Objective, 0) // nothing lies below the cutoff
	return mip.Optimal
}

func (s *search) checkGap() {
	best := s.call.Best()
	s.withinGap = best.Values != nil && best.Objective-best.Bound <= 1e-9+max(s.call.Options.Gap, 1e-11)*math.Abs(best.Objective)
}

func (s *search) shouldStop() bool {
	limit := int64(s.call.Options.NodeLimit)
	s.incomplete = s.incomplete || s.withinGap || s.call.Cancelled() || limit > 0 && s.c.nodes(s.h) >= limit
	return s.incomplete
}

// A process can make only so many callbacks and never frees one, so all calls share these two.
var (
	abortCallback = sync.OnceValue(func() uintptr {
		return purego.NewCallback(func(_ handle, id uintptr) int32 {
			call := native.Running(id)
			if call == nil { // lp_solve also asks outside solves
				return 0
			}
			if s, searching := call.Binding.(*search); searching && s.shouldStop() || !searching && call.Cancelled() {
				return 1
			}
			return 0
		})
	})
	solutionCallback = sync.OnceValue(func() uintptr {
		return purego.NewCallback(func(_ handle, id uintptr, _ int32) {
			s := native.Running(id).Binding.(*search)
			s.call.Offer(s.values(s.call.Model))
			s.checkGap()
		})
	})
)
