// Package backend finds and installs the MIP libraries.
package backend

import (
	"errors"
	"fmt"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
	"example.com/routeweave/mip/highs"
	"example.com/routeweave/mip/lpsolve"
)

// ErrNotFound marks a library that is absent or cannot be loaded.
var ErrNotFound = errors.New("not found")

// Library is a supported MIP library.
type Library struct {
	Name  string // as --mip takes it
	Title string
	cure  string
	open  func() (mip.Solver, error)
}

// Libraries lists the supported libraries, the preferred one first.
var Libraries = []Library{
	{"highs", "HiGHS", "run `routeweave setup` to install it", highs.Open},
	{"lpsolve", "lp_solve", "install the system's package (lp-solve, lpsolve or lp_solve)", lpsolve.Open},
}

// Open loads the library. Its error is one line that wraps ErrNotFound and gives the cure.
func (l Library) Open() (mip.Solver, error) {
	solver, err := l.open()
	switch {
	case err == nil:
		return solver, nil
	case errors.Is(err, native.ErrNowhere):
		return nil, fmt.Errorf("%s %w: %s", l.Title, ErrNotFound, l.cure)
	}
	return nil, fmt.Errorf("%s %w (%v): %s", l.Title, ErrNotFound, err, l.cure)
}

// Open loads the library that a --mip value names; "" means "auto". For "none" it returns nil, nil.
func Open(name string) (mip.Solver, error) {
	switch name {
	case "none":
		return nil, nil
	case "", "auto":
		return openAny()
	}
	for _, library := range Libraries {
		if library.Name == name {
			return library.Open()
		}
	}
	return nil, fmt.Errorf("unknown MIP library %q: use auto, highs, lpsolve or none", name)
}

func openAny() (mip.Solver, error) {
	var first error
	for _, library := range Libraries {
		solver, err := library.Open()
		if err == nil {
			return solver, nil
		}
		if first == nil {
			first = err
		}
	}
	return nil, first
}

// Path returns the file from which a solver was loaded.
func Path(solver mip.Solver) string {
	if loaded, ok := solver.(interface{ Path() string }); ok {
		return loaded.Path()
	}
	return ""
}
