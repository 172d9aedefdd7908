package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"routeweave": main})
}

// TestScripts runs testdata/script/*.txtar. In a script, $REPO is the root of the
// repository, and "status N routeweave ..." requires the exit status N.
// With UPDATE_GOLDEN=1, a failing cmp rewrites the script's file.
func TestScripts(t *testing.T) {
	repo, err := filepath.Abs(filepath.Join("..", ".."))
	require.NoError(t, err)
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		UpdateScripts:       os.Getenv("UPDATE_GOLDEN") != "",
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"status": requireStatus},
		Setup: func(env *testscript.Env) error {
			env.Setenv("REPO", repo)
			// Scripts see the MIP libraries that the user installed.
			for _, entry := range os.Environ() {
				name, value, _ := strings.Cut(entry, "=")
				if name == "HOME" || name == "XDG_DATA_HOME" || strings.HasPrefix(name, "ROUTEWEAVE_") {
					env.Setenv(name, value)
				}
			}
			return nil
		},
	})
}

func requireStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N program [args...]")
	}
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if got != want {
		ts.Fatalf("exit status %d, want %d", got, want)
	}
}
