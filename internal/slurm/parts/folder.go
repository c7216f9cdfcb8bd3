package parts

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"epic/internal/atomicfile"
)

// A Folder holds the parts of a sweep, which are counted from 1. Lists of parts are in rising order.
//
// The first sweep to write into a folder owns it. Any other sweep that is given the same folder
// gets a subfolder, named by its tag, so that no sweep overwrites the parts of another.
type Folder struct {
	Path  string
	Count int
	// Identity is a text that differs between any two sweeps whose rows may differ.
	Identity string
	// Inputs are the files that the sweep has read, which no part may replace.
	Inputs []string
}

const (
	// ownerName is a subfolder whose one entry is named by the owner's tag. Unlike a file, a folder
	// can be put in place whole and only if there is none yet, on every file system.
	ownerName = ".owner"
	// tagBytes makes it most unlikely that two of even a million sweeps share a tag.
	tagBytes = 8
)

// tag is a short name for the sweep and its division into parts.
func (f Folder) tag() string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%d %s", f.Count, f.Identity))
	return hex.EncodeToString(sum[:tagBytes])
}

func exists(path ...string) bool {
	_, err := os.Stat(filepath.Join(path...))
	return err == nil
}

// Locate returns the folder, or else its subfolder, in which the parts of this sweep belong. It writes nothing.
func (f Folder) Locate() Folder {
	f.Path = filepath.Clean(f.Path)
	tag := f.tag()
	taken := exists(f.Path, ownerName) && !exists(f.Path, ownerName, tag)
	if taken || exists(f.Path, tag) {
		f.Path = filepath.Join(f.Path, tag)
	}
	return f
}

// Claim is Locate for a sweep that will write. It makes the folder, and keeps other sweeps out of it.
func (f Folder) Claim() (Folder, error) {
	err := f.Locate().markOwner()
	// Another sweep may have come first since the folder was located.
	located := f.Locate()
	if err == nil {
		err = located.markOwner()
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return f, fmt.Errorf("cannot keep parts in %s: %w", located.Path, err)
	}
	return located, nil
}

// markOwner makes this sweep the owner of the folder, unless that has one.
func (f Folder) markOwner() error {
	if exists(f.Path, ownerName) {
		return nil
	}
	draft := filepath.Join(f.Path, ownerName+"-"+rand.Text())
	defer os.RemoveAll(draft)
	if err := os.MkdirAll(filepath.Join(draft, f.tag()), 0o777); err != nil {
		return err
	}
	err := os.Rename(draft, filepath.Join(f.Path, ownerName))
	if exists(f.Path, ownerName) {
		return nil
	}
	return err
}

// File returns the path of a part.
func (f Folder) File(part int) string { return filepath.Join(f.Path, f.name(part)) }

func (f Folder) name(part int) string { return fmt.Sprintf("%d-of-%d.part", part, f.Count) }

// All returns the numbers of all the parts.
func (f Folder) All() []int {
	all := make([]int, f.Count)
	for i := range all {
		all[i] = i + 1
	}
	return all
}

// Absent returns those of the parts that have no file, good or bad.
//
// It lists the folder and looks up no name. NFS remembers for up to a minute that a name was not
// found, whereas opening a folder asks the server whether that has changed.
func (f Folder) Absent(parts []int) []int {
	entries, _ := os.ReadDir(f.Path) // A folder that cannot be read has no part to offer.
	present := make(map[string]bool, len(entries))
	for _, entry := range entries {
		present[entry.Name()] = true
	}
	return slices.DeleteFunc(slices.Clone(parts), func(part int) bool { return present[f.name(part)] })
}

// Missing returns those of the parts that the folder does not have, as [Folder.Has] judges.
func (f Folder) Missing(ctx context.Context, parts []int) ([]int, error) {
	absent := f.Absent(parts)
	var missing []int
	for _, part := range parts {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		_, isAbsent := slices.BinarySearch(absent, part)
		if isAbsent || !f.Has(part) {
			missing = append(missing, part)
		}
	}
	return missing, nil
}

// Discard removes the files of parts that are missing, so that a file that then appears is a part that is done.
func (f Folder) Discard(missing []int) error {
	absent := f.Absent(missing)
	for _, part := range missing {
		if _, isAbsent := slices.BinarySearch(absent, part); isAbsent {
			continue
		}
		if err := atomicfile.Check(f.File(part), f.Inputs...); err != nil {
			return err
		}
		if err := os.Remove(f.File(part)); err != nil {
			return err
		}
	}
	return nil
}

const (
	// Patience is how long a part that another machine wrote may take to show. By default NFS trusts
	// what it knows of a folder for up to a minute.
	Patience = 75 * time.Second
	// lookPause is the time between two listings of the folder, each of which asks the file server.
	lookPause = 500 * time.Millisecond
)

// Await returns when parts that other machines have written show here, or after [Patience].
func (f Folder) Await(ctx context.Context, parts []int) error {
	deadline := time.Now().Add(Patience)
	for len(f.Absent(parts)) > 0 && time.Now().Before(deadline) {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(lookPause):
		}
	}
	return nil
}
