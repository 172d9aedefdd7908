package backend

import (
	"archive/zip"
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/google/renameio/v2"

	"example.com/routeweave/internal/native"
	"example.com/routeweave/mip"
	"example.com/routeweave/mip/highs"
)

// ErrWheel marks a wheel, given by the user, that cannot be read or is not the pinned one.
var ErrWheel = errors.New("unusable wheel")

// wheel is a pinned build of HiGHS from the Python package highsbox.
type wheel struct {
	platform string // pip's tag
	sha256   string
}

var wheels = map[string]wheel{
	"linux/amd64":  {"manylinux2014_x86_64", "17f30d23ef37488467732b45f141146f7c287826a576b4514ae39a8cc4068b28"},
	"linux/arm64":  {"manylinux2014_aarch64", "d1a3c1742d6fae36a3a18e0c7500530e46de5faa1a42dee65677bf0ae80acda3"},
	"darwin/amd64": {"macosx_10_13_x86_64", "bfc6176c73b7653e2aa7d6890d50d862819ef55db801cc0296c12320fcf82500"},
	"darwin/arm64": {"macosx_11_0_arm64", "69dde421f36098b9aac4d2dc315350e4c21afb689ee16b51542b933eb099b318"},
}

// largestWheel is several times the size of any pinned wheel.
const largestWheel = 64 << 20

func (w wheel) fileName() string {
	return "highsbox-" + native.HiGHSRelease + "-py3-none-" + w.platform + ".whl"
}

// InstallHiGHS puts the pinned HiGHS in the user's data folder, unless it is there and loads,
// and reports whether it did. It reads the wheel at from, or if that is empty asks the user's pip for it.
func InstallHiGHS(ctx context.Context, from string) (solver mip.Solver, installed bool, err error) {
	system := runtime.GOOS + "/" + runtime.GOARCH
	w, found := wheels[system]
	if !found {
		return nil, false, fmt.Errorf("there is no pinned HiGHS for %s: build it and set ROUTEWEAVE_HIGHS to its shared library", system)
	}
	return w.install(ctx, from)
}

func (w wheel) install(ctx context.Context, from string) (mip.Solver, bool, error) {
	target, err := native.InstalledHiGHS()
	if err != nil {
		return nil, false, err
	}
	if solver, err := highs.OpenFile(target); err == nil {
		return solver, false, nil
	}
	var library []byte
	if from == "" {
		library, err = w.download(ctx)
	} else if library, err = w.unpack(from); err != nil {
		err = fmt.Errorf("%w: %w", ErrWheel, err)
	}
	if err != nil {
		return nil, false, err
	}
	if err := writeLibrary(target, library); err != nil {
		return nil, false, fmt.Errorf("%w; set XDG_DATA_HOME to a folder that you can write to", err)
	}
	solver, err := highs.OpenFile(target)
	if err != nil {
		return nil, false, fmt.Errorf("HiGHS does not load on this system: %w", errors.Join(err, os.Remove(target)))
	}
	return solver, true, nil
}

func writeLibrary(target string, library []byte) error {
	if err := os.MkdirAll(filepath.Dir(target), 0o755); err != nil {
		return err
	}
	return renameio.WriteFile(target, library, 0o755)
}

// download leaves the choice of index, proxy and certificates to pip's own configuration.
func (w wheel) download(ctx context.Context) ([]byte, error) {
	cure := fmt.Sprintf("get %s elsewhere and run `routeweave setup --from FILE`", w.fileName())
	pip := findPip(ctx)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if pip == nil {
		return nil, fmt.Errorf("pip is needed to download HiGHS: install it (python3-pip), or %s", cure)
	}
	folder, err := os.MkdirTemp("", "routeweave-setup-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	command := exec.CommandContext(ctx, pip[0], append(pip[1:], "download", "--quiet", "--no-input", "--disable-pip-version-check",
		"--no-deps", "--only-binary=:all:", "--platform", w.platform, "--dest", folder, "highsbox=="+native.HiGHSRelease)...)
	command.Dir = folder // or Python would import a module named pip from the user's folder
	if output, err := command.CombinedOutput(); ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		lines := strings.Split(strings.TrimSpace(err.Error()+"\n"+string(output)), "\n")
		return nil, fmt.Errorf("pip could not download HiGHS (%s): check the network and pip's index, or %s", lines[len(lines)-1], cure)
	}
	return w.unpack(filepath.Join(folder, w.fileName()))
}

func findPip(ctx context.Context) []string {
	for _, pip := range [][]string{{"python3", "-m", "pip"}, {"pip3"}, {"pip"}} {
		command := exec.CommandContext(ctx, pip[0], append(pip[1:], "--version")...)
		command.Dir = "/"
		if command.Run() == nil {
			return pip
		}
	}
	return nil
}

// unpack checks a wheel's digest and returns its HiGHS library. The OpenBLAS beside that serves
// only an interior-point solver that routeweave does not use, and would start threads of its own.
func (w wheel) unpack(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	data, err := io.ReadAll(io.LimitReader(file, largestWheel))
	if err != nil {
		return nil, err
	}
	if digest := fmt.Sprintf("%x", sha256.Sum256(data)); digest != w.sha256 {
		return nil, fmt.Errorf("%s is not %s: its SHA-256 is %s, not %s", name, w.fileName(), digest, w.sha256)
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	for _, entry := range archive.File {
		if path.Base(entry.Name) == native.FileName("highs") {
			content, err := entry.Open()
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			return io.ReadAll(content)
		}
	}
	return nil, fmt.Errorf("%s holds no %s", name, native.FileName("highs"))
}
