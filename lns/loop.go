package lns

import (
	"context"
	"errors"
	"time"

	"example.com/routeweave/internal/instance"
	"example.com/routeweave/internal/search"
)

// Loop is the ruin-and-recreate loop. Every LNS method of routeweave runs it.
type Loop struct {
	Selection  Selection
	Acceptance Acceptance

	// The rest may be nil.

	// LocalSearch improves each recreated solution before it is judged.
	LocalSearch func(*Solution)
	// Between may edit the current solution every 32 iterations. What it leaves is kept.
	Between func(*Solution)
	// Until ends the run before any iteration at which it holds.
	Until func(*Solution) bool
	// Progress replaces the part of the budget used, where one acceptance rule lives through several runs.
	Progress func() float64
}

// Budget ends a run at a deadline or after a number of iterations, whichever is first. At least one must be set.
// Without a deadline, runs with one seed repeat exactly.
type Budget struct {
	Deadline   time.Time
	Iterations int64
}

// stride is how many iterations share one reading of the clock.
const stride = 32

// Run improves a solution until the budget is spent or the context ends, which is no error.
// It fails if an operator misuses the solution.
func (l *Loop) Run(ctx context.Context, s *Solution, budget Budget) error {
	if l.Selection == nil || l.Acceptance == nil || budget == (Budget{}) {
		return errors.New("a loop needs a selection, an acceptance rule and a budget")
	}
	t, limit := s.thread(), search.Budget(budget)
	ctx, cancel := limit.Context(ctx)
	defer cancel()
	defer t.Enter(ctx)()
	s.commit()

	meter, progress := t.Spend(limit), 0.0
	for done := int64(0); limit.Iterations == 0 || done < limit.Iterations; done++ {
		if done%stride == 0 {
			// The context's timer may fire a millisecond late, which is a whole round of a tiny problem.
			if progress = meter.Progress(); progress >= 1 {
				break
			}
			if l.Progress != nil {
				progress = min(l.Progress(), 1)
			}
			if l.Between != nil {
				l.Between(s)
				s.commit()
			}
			t.Report()
		}
		if ctx.Err() != nil || t.Fault != nil || l.Until != nil && l.Until(s) {
			break
		}
		l.iterate(s, progress)
	}
	return t.Fault
}

// iterate is one iteration. Only the routes that it touches are copied, so undoing it costs no more than making it.
func (l *Loop) iterate(s *Solution, progress float64) {
	t := s.thread()
	t.BeginIteration()
	before, mark := t.Score(), t.Solution.Mark()

	s.allowEdits(false)
	l.Acceptance.Prepare(s, progress)
	ruin, count, recreate := l.Selection.Pick(s)

	s.allowEdits(true)
	ruin.Ruin(s, count)
	s.settle()
	recreate.Recreate(s)
	s.settle()
	t.Solution.Limits.Closed = instance.None // a ruin may close a depot for its own iteration
	if l.LocalSearch != nil && !t.Hopeless {
		l.LocalSearch(s)
		s.settle()
	}

	s.allowEdits(false)
	outcome := Accepted
	switch {
	case t.Hopeless || !l.Acceptance.Accept(s):
		t.Reject(mark)
		outcome = Rejected
	case t.Commit():
		outcome = NewBest
	case t.Solution.IsFeasible() && t.Score().Beats(before, t.In):
		outcome = Improved
	}
	l.Selection.Learn(s, outcome)
	s.allowEdits(true)
}
