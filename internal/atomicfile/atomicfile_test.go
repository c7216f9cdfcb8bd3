package atomicfile

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// expect checks the contents of a file, and that nothing lies beside it.
func expect(t *testing.T, path, want string) {
	t.Helper()
	got, _ := os.ReadFile(path)
	if entries, _ := os.ReadDir(filepath.Dir(path)); string(got) != want || len(entries) != 1 {
		t.Errorf("got %q in a folder of %v, want %q alone", got, entries, want)
	}
}

func linkTo(t *testing.T, path string) string {
	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink(path, link); err != nil {
		t.Skip(err)
	}
	return link
}

func TestWriteFollowsLinksAndKeepsPermissions(t *testing.T) {
	path := oldFile(t)
	if err := Write(t.Context(), linkTo(t, path), nil, writeNew); err != nil {
		t.Fatal(err)
	}
	expect(t, path, "new")
	if info, _ := os.Stat(path); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the permissions became %v", info.Mode())
	}
}

func TestAnInputIsNeverReplaced(t *testing.T) {
	path := oldFile(t)
	err := Write(t.Context(), linkTo(t, path), []string{path}, writeNew)
	if err == nil || !strings.Contains(err.Error(), "input") {
		t.Errorf("got %v", err)
	}
	expect(t, path, "old")
}

func TestFailureAndInterruptionLeaveTheOldFile(t *testing.T) {
	path, failure := oldFile(t), errors.New("no more")
	failing := func(w io.Writer) error { return errors.Join(writeNew(w), failure) }
	if err := Write(t.Context(), path, nil, failing); !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
	expect(t, path, "old")
	ctx, cancel := context.WithCancel(t.Context())
	cancelling := func(w io.Writer) error {
		cancel()
		return writeNew(w)
	}
	if err := Write(ctx, path, nil, cancelling); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	expect(t, path, "old")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space") }

func TestAFullDiskIsReportedEvenIfFillIgnoresIt(t *testing.T) {
	err := Stream(fullDisk{}, "out.csv", func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		return nil
	})
	if _, ok := errors.AsType[*WriteError](err); !ok || err.Error() != "cannot write out.csv: no space" {
		t.Errorf("got %v", err)
	}
}
