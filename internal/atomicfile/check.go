package atomicfile

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

func cannotWrite(path string, err error) error {
	return fmt.Errorf("cannot write %s: %w", path, cause(err))
}

// Check reports a path that is one of the inputs under any name, or that [Write] could not write:
// a folder, a file that the user may not write, or one whose folder is missing or takes no new file.
func Check(path string, inputs ...string) error {
	_, err := checked(path, inputs)
	return err
}

// checked is [Check], and also returns where the path leads.
func checked(path string, inputs []string) (target, error) {
	t, err := resolve(path)
	if err != nil {
		return t, err
	}
	if t.info != nil && t.info.IsDir() {
		return t, fmt.Errorf("cannot write %s: it is a folder", path)
	}
	if t.info != nil && t.info.Mode().IsRegular() {
		for _, input := range inputs {
			if other, err := os.Stat(input); err == nil && os.SameFile(t.info, other) {
				return t, fmt.Errorf("will not write %s: that would replace the input %s", path, input)
			}
		}
	}
	return t, t.checkPermission()
}

// checkPermission tries what it asks about, since the mode bits say nothing of access lists or of
// a disk that is mounted read-only.
func (t target) checkPermission() error {
	if t.isStream() { // Opening a pipe would wait for its reader, and closing it would end the reading.
		return nil
	}
	if t.info != nil {
		// A rename needs no right to the file that it replaces, and root has the right to any.
		const anyoneMayWrite = 0o222
		if t.info.Mode().Perm()&anyoneMayWrite == 0 {
			return fmt.Errorf("cannot write %s: it is read-only", t.path)
		}
		file, err := os.OpenFile(t.file(), os.O_WRONLY, 0)
		if err != nil {
			return cannotWrite(t.path, err)
		}
		file.Close()
	}
	probe, err := createTemporary(t.folder)
	if err != nil {
		return fmt.Errorf("cannot write %s: no file can be made in its folder: %w", t.path, cause(err))
	}
	discard(probe)
	return nil
}

// Clash reports whether two paths lead to one file, so that writing both would lose the first.
// Streams do not clash with each other, since the second text follows the first.
func Clash(first, second string) bool {
	a, badFirst := resolve(first)
	b, badSecond := resolve(second)
	switch {
	case badFirst != nil || badSecond != nil:
		return false
	case a.isStream() && b.isStream():
		return false
	case a.info != nil || b.info != nil:
		return os.SameFile(a.info, b.info)
	case !strings.EqualFold(a.name, b.name) || !sameFile(a.folder, b.folder):
		return false
	}
	// Neither file exists yet, and their names differ at most in case.
	return a.name == b.name || ignoresCase(a.folder)
}

func sameFile(first, second string) bool {
	a, badFirst := os.Stat(first)
	b, badSecond := os.Stat(second)
	return badFirst == nil && badSecond == nil && os.SameFile(a, b)
}

// ignoresCase reports whether a.csv and A.csv are one file in a folder, as is usual on macOS and Windows.
func ignoresCase(folder string) bool {
	probe, err := createTemporary(folder)
	if err != nil {
		return false
	}
	defer discard(probe)
	upper := strings.ToUpper(filepath.Base(probe.Name()))
	return sameFile(probe.Name(), filepath.Join(folder, upper))
}

// WouldLose reports whether writing contents to path would replace a file that holds something else.
func WouldLose(path string, contents []byte) bool {
	t, err := resolve(path)
	if err != nil || t.info == nil || t.isStream() || t.info.Size() == 0 {
		return false
	}
	if t.info.Size() != int64(len(contents)) {
		return true
	}
	old, err := os.ReadFile(t.file())
	return err != nil || !bytes.Equal(old, contents)
}
