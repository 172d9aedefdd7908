package highs

import (
	"math"
	"sync"
	"unsafe"

	"github.com/ebitengine/purego"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// quickOptions drop the work that does not pay on a small covering model with a good start.
var quickOptions = map[string]string{
	"presolve":                            "off",
	"mip_pool_soft_limit":                 "1", // there is no switch for cuts at the root, but this keeps them few
	"mip_detect_symmetry":                 "false",
	"mip_allow_restart":                   "false",
	"mip_pscost_minreliable":              "0",
	"mip_heuristic_run_feasibility_jump":  "false",
	"mip_heuristic_run_root_reduced_cost": "false",
	"mip_heuristic_run_rins":              "false",
	"mip_heuristic_run_rens":              "false",
	"mip_allow_cut_separation_at_nodes":   "false",
}

func (c *library) Search(call *native.Call) (mip.Status, error) {
	in, err := c.load(call.Model)
	if err != nil {
		return mip.Stopped, err
	}
	defer in.Close()
	in.prepareSearch(call)
	call.Binding = c
	c.setCallback(in.h, searchCallback(), call.ID)
	c.startCallback(in.h, onMIPInterrupt)
	c.startCallback(in.h, onImprovingSolution)
	if call.Cancelled() || c.run(in.h) == failed {
		return mip.Stopped, nil
	}
	return in.finishSearch(call), nil
}

func (in *instance) prepareSearch(call *native.Call) {
	integrality := make([]int32, len(call.Model.Columns))
	for j := range integrality {
		if call.Model.Columns[j].Integer {
			integrality[j] = 1
		}
	}
	in.c.setIntegrality(in.h, 0, int32(len(integrality)-1), integrality)
	in.c.setDouble(in.h, "mip_rel_gap", max(0, call.Options.Gap))
	// Presolve and sub-MIPs watch the clock but never call back.
	in.c.setDouble(in.h, "time_limit", call.SecondsLeft())
	if limit := call.Options.NodeLimit; limit > 0 {
		in.c.setInt(in.h, "mip_max_nodes", int32(min(limit, math.MaxInt32)))
	}
	if call.Options.Quick {
		for name, value := range quickOptions {
			in.set(name, value)
		}
	}
	if start := call.Best().Values; start != nil {
		in.c.setSolution(in.h, start, nil, nil, nil)
	}
}

func (in *instance) finishSearch(call *native.Call) mip.Status {
	modelStatus := in.c.modelStatus(in.h)
	if modelStatus == modelUnboundedOrInfeasible {
		return mip.Unbounded
	}
	status := statusOf(modelStatus)
	var solution int32
	var nodes int64
	bound := math.Inf(-1)
	in.c.getInt(in.h, "primal_solution_status", &solution)
	if in.c.getInt64(in.h, "mip_node_count", &nodes) == 0 && nodes >= 0 { // else the search never began
		in.c.getDouble(in.h, "mip_dual_bound", &bound)
		call.Progress(bound, nodes)
	}
	if solution == isFeasible {
		values := make([]float64, len(call.Model.Columns))
		in.c.getSolution(in.h, values, nil, nil, nil)
		if !call.Offer(values) {
			return mip.Stopped
		}
	}
	return status
}

// A process can make only so many callbacks and never frees one, so all calls share these two.
// The flag that interrupts HiGHS is the first field of the structure that it passes in.
var (
	simplexCallback = sync.OnceValue(func() uintptr {
		return purego.NewCallback(func(_ int32, _, _ uintptr, interrupt *int32, id uintptr) {
			*interrupt = stopFlag(native.Running(id))
		})
	})
	searchCallback = sync.OnceValue(func() uintptr {
		return purego.NewCallback(func(event int32, _, data uintptr, interrupt *int32, id uintptr) {
			call := native.Running(id)
			call.Binding.(*library).report(call, event, data)
			if event == onMIPInterrupt {
				*interrupt = stopFlag(call)
			}
		})
	})
)

func stopFlag(call *native.Call) int32 {
	if call.Cancelled() {
		return 1
	}
	return 0
}

// report saves the search's progress, in case the call is abandoned.
// It reads fields by name, because their layout changes between releases.
func (c *library) report(call *native.Call, event int32, data uintptr) {
	if event == onImprovingSolution {
		if values := (*float64)(c.callbackItem(data, "mip_solution\x00")); values != nil {
			call.Offer(unsafe.Slice(values, len(call.Model.Columns)))
		}
		return
	}
	bound, nodes := (*float64)(c.callbackItem(data, "mip_dual_bound\x00")), (*int64)(c.callbackItem(data, "mip_node_count\x00"))
	if bound != nil && nodes != nil {
		call.Progress(*bound, *nodes)
	}
}
