// Package atomicfile writes files so that a reader, or a crash, sees either the
// old content or the whole of the new.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"

	"github.com/google/renameio/v2"
)

// Write replaces the file at path with what write produces, and leaves the file
// alone if write fails. It keeps an existing file's permissions and follows symbolic
// links. A stream, such as /dev/stdout or a named pipe, is written in place.
// The writer is buffered.
func Write(path string, write func(io.Writer) error) error {
	if IsStream(path) {
		return describe(path, writeStream(path, write))
	}
	file, err := open(path)
	if err != nil {
		return describe(path, err)
	}
	defer file.Cleanup() //nolint:errcheck // only a temporary file is left if this fails
	if err := buffered(file, write); err != nil {
		return describe(path, err)
	}
	return describe(path, file.CloseAtomicallyReplace())
}

// Probe reports why Write could not write to path, or nil. It changes nothing.
func Probe(path string) error {
	if IsStream(path) {
		return describe(path, writable(path))
	}
	file, err := open(path)
	if err != nil {
		return describe(path, err)
	}
	return describe(path, file.Cleanup())
}

// IsStream reports whether path is a device, a pipe or an open descriptor, where a
// second Write adds to the first instead of replacing it.
func IsStream(path string) bool {
	if isDescriptor(path) {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// isDescriptor matches by name, because the shell may have put a regular file behind it.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" ||
		strings.HasPrefix(path, "/dev/fd/") || strings.HasPrefix(path, "/proc/self/fd/")
}

func open(path string) (*renameio.PendingFile, error) {
	if path == "" {
		return nil, errors.New("the file name is empty")
	}
	path, err := followLinks(path)
	if err != nil {
		return nil, err
	}
	switch info, err := os.Stat(path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, err
	case info.IsDir():
		return nil, errors.New("it is a folder")
	default:
		// A rename would replace a read-only file without complaint.
		if err := writable(path); err != nil {
			return nil, err
		}
	}
	dir := filepath.Dir(path)
	file, err := renameio.NewPendingFile(path, renameio.WithTempDir(dir),
		renameio.WithPermissions(0o666), renameio.WithExistingPermissions())
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("there is no folder %s", dir)
	}
	return file, err
}

// followLinks differs from filepath.EvalSymlinks in that the last target need not exist.
func followLinks(path string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			return path, nil // not a link
		}
		if !filepath.IsAbs(target) {
			dir, err := filepath.EvalSymlinks(filepath.Dir(path))
			if err != nil {
				return "", err
			}
			target = filepath.Join(dir, target)
		}
		path = target
	}
	return "", syscall.ELOOP
}

// writable does not open the file, which would block on a pipe or end its reader's input.
func writable(path string) error {
	const writeOK = 2
	return syscall.Access(path, writeOK)
}

func writeStream(path string, write func(io.Writer) error) error {
	// Opening these again would give a second offset into a redirected file.
	switch path {
	case "/dev/stdout":
		return buffered(os.Stdout, write)
	case "/dev/stderr":
		return buffered(os.Stderr, write)
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return errors.Join(buffered(file, write), file.Close())
}

func buffered(w io.Writer, write func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	if err := write(buffer); err != nil {
		return err
	}
	return buffer.Flush()
}

// describe names the user's path in place of the temporary file's.
func describe(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathErr, ok := err.(*fs.PathError); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
