package backend

import (
	"archive/zip"
	"bytes"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/routeweave/internal/native"
)

// realLibrary returns the content of the HiGHS in use.
func realLibrary(t *testing.T) []byte {
	solver, err := Open("highs")
	if err != nil && os.Getenv("ROUTEWEAVE_REQUIRE_MIP") != "1" {
		t.Skip(err)
	}
	require.NoError(t, err)
	if !filepath.IsAbs(Path(solver)) {
		t.Skip("the system's loader found HiGHS, at an unknown path")
	}
	library, err := os.ReadFile(Path(solver))
	require.NoError(t, err)
	return library
}

// makeWheel packs a library, and points the data folder at an empty one.
func makeWheel(t *testing.T, library []byte) (w wheel, file, target string) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	entry, err := archive.CreateHeader(&zip.FileHeader{Name: "highsbox/highs_dist/lib/" + native.FileName("highs")})
	require.NoError(t, err)
	_, err = entry.Write(library)
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	w = wheel{"test", fmt.Sprintf("%x", sha256.Sum256(packed.Bytes()))}
	file = filepath.Join(t.TempDir(), w.fileName())
	require.NoError(t, os.WriteFile(file, packed.Bytes(), 0o644))
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	target, err = native.InstalledHiGHS()
	require.NoError(t, err)
	return w, file, target
}

// fakePip makes a script the only python3.
func fakePip(t *testing.T, download string) {
	folder := t.TempDir()
	script := "#!/bin/sh\n[ \"$3\" = --version ] && exit 0\n" + download + "\n"
	require.NoError(t, os.WriteFile(filepath.Join(folder, "python3"), []byte(script), 0o755))
	t.Setenv("PATH", folder)
}

func TestInstallOnceAndRepair(t *testing.T) {
	w, file, target := makeWheel(t, realLibrary(t))
	require.NoError(t, writeLibrary(target, []byte("damaged")))
	for _, want := range []bool{true, false} {
		solver, installed, err := w.install(t.Context(), file)
		require.NoError(t, err)
		assert.Equal(t, want, installed)
		assert.Equal(t, target, Path(solver))
	}
	t.Setenv("ROUTEWEAVE_HIGHS", "")
	solver, err := Open("auto")
	require.NoError(t, err)
	assert.Equal(t, target, Path(solver))
}

func TestInstallThroughPip(t *testing.T) {
	w, file, target := makeWheel(t, realLibrary(t))
	fakePip(t, fmt.Sprintf(`while [ "$1" != --dest ]; do shift; done; [ "$3" = highsbox==%s ] && /bin/cp '%s' "$2"`, native.HiGHSRelease, file))
	_, _, err := w.install(t.Context(), "")
	require.NoError(t, err)
	assert.FileExists(t, target)
}

func TestFailedInstallLeavesNothing(t *testing.T) {
	w, file, target := makeWheel(t, []byte("not a library"))
	fails := func(w wheel, from, message string) error {
		_, _, err := w.install(t.Context(), from)
		assert.ErrorContains(t, err, message)
		assert.NoFileExists(t, target)
		return err
	}
	assert.NotErrorIs(t, fails(w, file, "does not load"), ErrWheel)
	assert.ErrorIs(t, fails(wheel{"test", "00"}, file, "its SHA-256 is "+w.sha256), ErrWheel)
	assert.ErrorIs(t, fails(w, file+".gone", "no such file"), ErrWheel)
	fakePip(t, "echo retrying; echo 'ERROR: no route' >&2; exit 1")
	assert.ErrorContains(t, fails(w, "", "(ERROR: no route)"), "--from")
	t.Setenv("PATH", t.TempDir())
	assert.ErrorContains(t, fails(w, "", "pip is needed"), "--from")
}
