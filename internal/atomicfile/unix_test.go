//go:build unix

package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

// enterAsUser changes to a new folder. Root is bound by no permission, so it becomes nobody for the test.
func enterAsUser(t *testing.T) {
	const nobody = 65534
	t.Chdir(t.TempDir())
	if os.Geteuid() != 0 {
		return
	}
	must(t, os.Chmod(".", 0o777))
	if err := syscall.Seteuid(nobody); err != nil {
		t.Skip(err)
	}
	t.Cleanup(func() { must(t, syscall.Seteuid(0)) })
}

func TestAFileThatOnlyOthersMayWriteIsKept(t *testing.T) {
	enterAsUser(t)
	must(t, os.WriteFile("file", []byte("old"), 0o600))
	must(t, os.Chmod("file", 0o466))
	err := Write(t.Context(), "file", nil, writeNew)
	if err == nil || !strings.Contains(err.Error(), "permission denied") {
		t.Errorf("got %v", err)
	}
	expect(t, "file", "old")
}

func TestCheckFindsAFolderThatTakesNoFile(t *testing.T) {
	enterAsUser(t)
	must(t, os.Mkdir("closed", 0o555))
	err := Check("closed/file")
	if err == nil || !strings.Contains(err.Error(), "no file can be made in its folder") {
		t.Errorf("got %v", err)
	}
}

func TestAnOpenFileIsWrittenAtItsPosition(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	file, err := os.Create(path)
	must(t, err)
	defer file.Close()
	name := fmt.Sprintf("/dev/fd/%d", file.Fd())
	fmt.Fprint(file, "<")
	for _, alias := range []string{name, "/dev/../" + name, linkTo(t, name)} {
		must(t, Write(t.Context(), alias, nil, writeNew))
		fmt.Fprint(file, ">")
	}
	expect(t, path, "<new>new>new>")
	if !Clash(name, path) {
		t.Error("an open file does not clash with its name")
	}
}

func TestTheFolderIsSyncedAfterTheRename(t *testing.T) {
	path := oldFile(t)
	var seen []string
	syncFile = func(file *os.File) error {
		info, _ := file.Stat()
		contents, _ := os.ReadFile(path)
		seen = append(seen, fmt.Sprintf("folder=%v %s", info.IsDir(), contents))
		return nil
	}
	defer func() { syncFile = (*os.File).Sync }()
	must(t, Write(t.Context(), path, nil, writeNew))
	if want := []string{"folder=false old", "folder=true new"}; !slices.Equal(seen, want) {
		t.Errorf("got %q, want %q", seen, want)
	}
}
