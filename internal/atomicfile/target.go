package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

// maxLinks is the longest chain of symbolic links that Linux follows.
const maxLinks = 40

// A target is the place to which a path leads. Checking and writing both go by it, so that the
// file that is checked is the file that is written.
type target struct {
	path         string      // as the user gave it
	folder, name string      // without symbolic links
	info         fs.FileInfo // nil if there is no file yet
	descriptor   bool        // whether this names an open file, as /dev/stdout does
}

// resolve follows a path as the system does, even through a link to a file that does not exist yet.
// It never cleans the path, since a/../b is not b if a is missing or is a link.
func resolve(path string) (target, error) {
	t := target{path: path}
	next := path
	for range maxLinks {
		folder, name := filepath.Split(next)
		resolved, err := filepath.EvalSymlinks(folder + ".")
		if errors.Is(err, fs.ErrNotExist) {
			return t, fmt.Errorf("cannot write %s: there is no folder %s", path, withoutSlash(folder))
		}
		if err != nil {
			return t, cannotWrite(path, err)
		}
		t.folder, t.name, t.descriptor = resolved, name, listsDescriptors(resolved)
		link, err := os.Readlink(t.file())
		if err != nil || t.descriptor {
			return t.withInfo()
		}
		next = link
		if !filepath.IsAbs(link) {
			next = t.folder + string(filepath.Separator) + link
		}
	}
	return t, fmt.Errorf("cannot write %s: its symbolic links lead in a circle", path)
}

func withoutSlash(folder string) string {
	for len(folder) > 1 && os.IsPathSeparator(folder[len(folder)-1]) {
		folder = folder[:len(folder)-1]
	}
	return folder
}

// withInfo adds what is known of the file. That there is none yet is no error, except for a descriptor.
func (t target) withInfo() (target, error) {
	info, err := os.Stat(t.file())
	if err == nil {
		t.info = info
	} else if t.descriptor || !errors.Is(err, fs.ErrNotExist) {
		return t, cannotWrite(t.path, err)
	}
	return t, nil
}

func (t target) file() string { return filepath.Join(t.folder, t.name) }

// listsDescriptors reports whether the entries of a folder are the open files of some process.
func listsDescriptors(folder string) bool {
	ofProcess, _ := filepath.Match("/proc/*/fd", folder)
	ofThread, _ := filepath.Match("/proc/*/task/*/fd", folder)
	return ofProcess || ofThread || folder == "/dev/fd"
}

// isStream reports whether the target is written in place, and not replaced.
func (t target) isStream() bool {
	return t.descriptor || t.info != nil && !t.info.Mode().IsRegular()
}

// openStream opens a stream. A file that this process has open is not opened again: that would
// start a second position in it, and the shell's next write would land on top of ours.
func (t target) openStream() (*os.File, error) {
	ours, _ := filepath.EvalSymlinks("/dev/fd")
	number, err := strconv.Atoi(t.name)
	if err == nil && t.folder == ours {
		return duplicate(number, t.path)
	}
	return os.OpenFile(t.file(), os.O_WRONLY|os.O_APPEND, 0)
}
