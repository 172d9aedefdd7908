// Package native is what the bindings to C solvers share: loading a library,
// checking what goes in and comes out, and leaving a call that overruns.
package native

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/ebitengine/purego"
)

// HiGHSRelease is the version of HiGHS that `routeweave setup` installs.
const HiGHSRelease = "1.15.1"

// InstalledHiGHS returns the file that `routeweave setup` writes for this user.
func InstalledHiGHS() (string, error) {
	data := os.Getenv("XDG_DATA_HOME")
	if !filepath.IsAbs(data) { // the XDG specification says to ignore a relative path
		home, err := os.UserHomeDir()
		if err != nil {
			return "", errors.New("no data folder: set XDG_DATA_HOME to an absolute path")
		}
		data = filepath.Join(home, ".local", "share")
	}
	return filepath.Join(data, "routeweave", "highs-"+HiGHSRelease, FileName("highs")), nil
}

// FileName returns this system's name for a shared library.
func FileName(library string) string {
	if runtime.GOOS == "darwin" {
		return "lib" + library + ".dylib"
	}
	return "lib" + library + ".so"
}

// SystemPaths lists where package managers put a library, after the loader's own search.
func SystemPaths(file string) []string {
	paths := []string{file}
	if conda := os.Getenv("CONDA_PREFIX"); filepath.IsAbs(conda) {
		paths = append(paths, filepath.Join(conda, "lib", file))
	}
	return append(paths, "/usr/local/lib/"+file, "/opt/homebrew/lib/"+file)
}

// Find opens the first usable path. A path in the environment variable replaces the list.
func Find[T any](variable string, paths []string, open func(path string) (T, error)) (T, error) {
	var none T
	if path := os.Getenv(variable); path != "" {
		library, err := open(path)
		if err != nil {
			return none, fmt.Errorf("%s: %w", variable, err)
		}
		return library, nil
	}
	var unusable error
	for _, path := range paths {
		library, err := open(path)
		if err == nil {
			return library, nil
		}
		if unusable == nil && !errors.Is(err, errAbsent) {
			unusable = err
		}
	}
	if unusable != nil {
		return none, unusable
	}
	return none, ErrNowhere
}

// ErrNowhere says that a library is in none of the usual places.
var ErrNowhere = errors.New("the library is not installed")

var errAbsent = errors.New("no such file")

// Bind loads a library and points each function variable at the symbol that names it.
// The library stays loaded, since an abandoned call may be running in it.
func Bind(path string, functions map[string]any) error {
	library, err := purego.Dlopen(path, purego.RTLD_NOW|purego.RTLD_LOCAL)
	if err != nil {
		if _, missing := os.Stat(path); missing != nil {
			return fmt.Errorf("%s: %w", path, errAbsent)
		}
		return errors.New(strings.Join(strings.Fields(err.Error()), " "))
	}
	for name, function := range functions {
		symbol, err := purego.Dlsym(library, name)
		if err != nil {
			return fmt.Errorf("%s lacks the function %s", path, name)
		}
		purego.RegisterFunc(function, symbol)
	}
	return nil
}
