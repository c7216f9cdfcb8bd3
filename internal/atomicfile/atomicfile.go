// Package atomicfile writes a file whole or not at all.
package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A WriteError is a failure of the medium, such as a full disk, after writing had begun.
type WriteError struct {
	Path string
	Err  error
}

func (e *WriteError) Error() string { return fmt.Sprintf("cannot write %s: %v", e.Path, cause(e.Err)) }
func (e *WriteError) Unwrap() error { return e.Err }

// cause strips the operation and the name, which may be that of the temporary file.
func cause(err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		return inner
	}
	return err
}

// Check reports a path that is one of the inputs under any name, a folder, read-only, or in no folder.
func Check(path string, inputs ...string) error {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		folder := filepath.Dir(path)
		if _, err := os.Stat(folder); err != nil {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, folder)
		}
		return nil
	case err != nil:
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	case info.IsDir():
		return fmt.Errorf("cannot write %s: it is a folder", path)
	case !info.Mode().IsRegular():
		return nil
	}
	for _, input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return fmt.Errorf("will not write %s: that would replace the input %s", path, input)
		}
	}
	if info.Mode().Perm()&0o222 == 0 {
		return fmt.Errorf("cannot write %s: it is read-only", path)
	}
	return nil
}

// Write gives path the contents that fill writes, unless [Check] objects. If
// fill or the disk fails, or ctx ends first, path stays as it was. A symbolic
// link is followed, and a device or pipe is written directly.
func Write(ctx context.Context, path string, inputs []string, fill func(io.Writer) error) error {
	if err := Check(path, inputs...); err != nil {
		return err
	}
	old, err := os.Stat(path)
	if err == nil && (!old.Mode().IsRegular() || isDescriptor(path)) {
		file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
		if err != nil {
			return fmt.Errorf("cannot write %s: %w", path, cause(err))
		}
		defer file.Close()
		return Stream(file, path, fill)
	}
	target := follow(path)
	temporary := filepath.Join(filepath.Dir(target), ".epic-"+rand.Text()[:12]+".tmp")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	discard := func() {
		file.Close()
		os.Remove(temporary)
	}
	defer discard()
	defer context.AfterFunc(ctx, discard)() // fill may not return before the process ends
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	err = Stream(file, path, fill)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return err
	}
	if err := commit(file, target); err != nil {
		return &WriteError{path, err}
	}
	return nil
}

// isDescriptor recognises names for open files, which the shell may have pointed at a regular one.
func isDescriptor(path string) bool {
	return path == "/dev/stdout" || path == "/dev/stderr" || strings.HasPrefix(path, "/dev/fd/")
}

// follow resolves symbolic links, even to a file that does not exist yet.
func follow(path string) string {
	for range 40 {
		if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
			path = filepath.Join(folder, filepath.Base(path))
		}
		link, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(link) {
			link = filepath.Join(filepath.Dir(path), link)
		}
		path = link
	}
	return path
}

func commit(file *os.File, target string) error {
	if err := file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if err := file.Close(); err != nil {
		return err
	}
	return os.Rename(file.Name(), target)
}

// Stream lets fill write to w through a buffer, which is flushed even if fill
// fails. A failure of w is a [*WriteError] with the given name, whether or not fill noticed it.
func Stream(w io.Writer, name string, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, 64<<10)
	err := fill(buffer)
	if err := buffer.Flush(); err != nil {
		return &WriteError{name, err}
	}
	return err
}
