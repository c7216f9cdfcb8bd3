package atomicfile

import (
	"bufio"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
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

// Write gives path the contents that fill writes, unless [Check] objects. If fill or the disk
// fails, or ctx ends first, path stays as it was. A symbolic link is followed. A device, a pipe
// or an open file such as /dev/stdout cannot be replaced, and is written directly.
func Write(ctx context.Context, path string, inputs []string, fill func(io.Writer) error) error {
	t, err := checked(path, inputs)
	if err != nil {
		return err
	}
	if !t.isStream() {
		return t.replace(ctx, fill)
	}
	file, err := t.openStream()
	if err != nil {
		return cannotWrite(path, err)
	}
	defer file.Close()
	return Stream(file, path, fill)
}

// replace fills a temporary file beside the target, and renames it.
func (t target) replace(ctx context.Context, fill func(io.Writer) error) error {
	file, err := createTemporary(t.folder)
	if err != nil {
		return cannotWrite(t.path, err)
	}
	defer discard(file)
	// The process may end before fill returns, so an interruption cleans up at once.
	stop := context.AfterFunc(ctx, func() { discard(file) })
	defer stop()
	if t.info != nil {
		_ = file.Chmod(t.info.Mode().Perm()) // Some file systems have no permissions.
	}
	err = Stream(file, t.path, fill)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return err
	}
	if err := t.commit(file); err != nil {
		return &WriteError{t.path, err}
	}
	return nil
}

const (
	// randomLetters gives a temporary name 60 random bits, so that no two writers choose the same.
	randomLetters = 12
	// bufferSize makes the cost of a system call small beside that of printing the numbers.
	bufferSize = 64 << 10
)

func createTemporary(folder string) (*os.File, error) {
	name := filepath.Join(folder, ".epic-"+rand.Text()[:randomLetters]+".tmp")
	return os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

func discard(temporary *os.File) {
	temporary.Close()
	os.Remove(temporary.Name())
}

// commit puts the temporary file in the target's place, in a way that survives a power cut.
func (t target) commit(temporary *os.File) error {
	if err := flush(temporary); err != nil {
		return err
	}
	if err := temporary.Close(); err != nil {
		return err
	}
	if err := os.Rename(temporary.Name(), t.file()); err != nil {
		return err
	}
	if runtime.GOOS == "windows" { // It cannot sync a folder.
		return nil
	}
	// The new name is stored in the folder, which reaches the disk apart from the file.
	folder, err := os.Open(t.folder)
	if err != nil {
		return nil // A folder may allow writing but not reading.
	}
	defer folder.Close()
	return flush(folder)
}

// syncFile is a variable so that a test can watch it, since its effect shows only after a crash.
var syncFile = (*os.File).Sync

// flush sends a file or folder to the disk, if its file system has a way to.
func flush(file *os.File) error {
	err := syncFile(file)
	if errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// Stream lets fill write to w through a buffer, which is flushed even if fill
// fails. A failure of w is a [*WriteError] with the given name, whether or not fill noticed it.
func Stream(w io.Writer, name string, fill func(io.Writer) error) error {
	buffer := bufio.NewWriterSize(w, bufferSize)
	err := fill(buffer)
	if err := buffer.Flush(); err != nil {
		return &WriteError{name, err}
	}
	return err
}
