// Package lpsolve solves models with the lp_solve 5.5 library, which it loads at run time.
package lpsolve

import (
	"context"
	"fmt"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
)

// Open loads the file named by ROUTEWEAVE_LPSOLVE if that is set, or else the system's lp_solve.
func Open() (mip.Solver, error) {
	file := native.FileName("lpsolve55")
	paths := append(native.SystemPaths(file), "/usr/lib/lp_solve/"+file, "/usr/lib64/lp_solve/"+file)
	return native.Find("ROUTEWEAVE_LPSOLVE", paths, OpenFile)
}

// OpenFile loads lp_solve 5.5 from a shared library.
func OpenFile(path string) (mip.Solver, error) {
	c := &library{path: path}
	if err := native.Bind(path, c.functions()); err != nil {
		return nil, err
	}
	var major, minor, release, build int32
	c.getVersion(&major, &minor, &release, &build)
	c.version = fmt.Sprintf("%d.%d.%d.%d", major, minor, release, build)
	if major != 5 || minor != 5 {
		return nil, fmt.Errorf("%s is lp_solve %s, not 5.5", path, c.version)
	}
	return c, nil
}

// handle is a C pointer to one model. Its rows and columns count from 1; row 0 is the objective.
type handle uintptr

// Constants of lp_lib.h.
const (
	infinity = 1e30

	atMost  = 1
	atLeast = 2
	equal   = 3

	solvedOptimal    = 0
	solvedSuboptimal = 1
	solvedInfeasible = 2
	solvedUnbounded  = 3

	onFirstSolution  = 128
	onBetterSolution = 512

	scaleGeometric = 4
	scalePowerOf2  = 32

	branchCeiling   = 0
	branchNearest   = 2
	nodeFirst       = 0
	nodePseudoCost  = 5
	nodeReducedCost = 16384
)

// library holds the C functions in use.
type library struct {
	path, version string

	getVersion func(major, minor, release, build *int32)
	create     func(rows, columns int32) handle
	destroy    func(h handle)
	resize     func(h handle, rows, columns int32) bool
	solve      func(h handle) int32
	nodes      func(h handle) int64

	setVerbose, setScaling, setDepthLimit, setNodeRule, setBranch func(h handle, value int32)

	setGap    func(h handle, absolute bool, gap float64)
	setCutoff func(h handle, cutoff float64)

	addColumn  func(h handle, count int32, value []float64, index []int32) bool
	setBounds  func(h handle, column int32, lower, upper float64) bool
	setInteger func(h handle, column int32, integer bool) bool
	setRowType func(h handle, row, kind int32) bool

	setRight, setRange func(h handle, row int32, value float64) bool
	getBasis, setBasis func(h handle, basis []int32, withNonbasic bool) bool
	getValues          func(h handle, values []float64) bool
	getDuals           func(h handle, duals **float64, from, till uintptr) bool

	onAbort   func(h handle, callback, data uintptr)
	onMessage func(h handle, callback, data uintptr, events int32)
}

func (c *library) functions() map[string]any {
	return map[string]any{
		"lp_solve_version":        &c.getVersion,
		"make_lp":                 &c.create,
		"delete_lp":               &c.destroy,
		"resize_lp":               &c.resize,
		"solve":                   &c.solve,
		"get_total_nodes":         &c.nodes,
		"set_verbose":             &c.setVerbose,
		"set_scaling":             &c.setScaling,
		"set_bb_depthlimit":       &c.setDepthLimit,
		"set_bb_rule":             &c.setNodeRule,
		"set_bb_floorfirst":       &c.setBranch,
		"set_mip_gap":             &c.setGap,
		"set_obj_bound":           &c.setCutoff,
		"add_columnex":            &c.addColumn,
		"set_bounds":              &c.setBounds,
		"set_int":                 &c.setInteger,
		"set_constr_type":         &c.setRowType,
		"set_rh":                  &c.setRight,
		"set_rh_range":            &c.setRange,
		"get_basis":               &c.getBasis,
		"set_basis":               &c.setBasis,
		"get_variables":           &c.getValues,
		"get_ptr_sensitivity_rhs": &c.getDuals,
		"put_abortfunc":           &c.onAbort,
		"put_msgfunc":             &c.onMessage,
	}
}

func (c *library) Name() string { return "lpsolve" }

func (c *library) Version() string { return c.version }

// Path is the file that was loaded.
func (c *library) Path() string { return c.path }

func (c *library) Solve(ctx context.Context, model *mip.Model, options mip.Options) (mip.Result, error) {
	return native.Solve(ctx, c, model, options)
}

func (c *library) NewLP(model *mip.Model) (mip.LP, error) { return native.NewLP(c, model) }
