// Package atomicfile writes a file whole or not at all, and never over a file that was read.
//
// The contents go to a temporary file in the same folder, which is flushed to the disk and then renamed
// over the target. A reader, or the disk after a crash, therefore has either the old file or the new one.
// Files are compared by identity and not by name, so that no link or other spelling of a path gets past a check.
//
// Start with [Write] in atomicfile.go. [Check] finds the same faults before any work is spent, and
// target.go follows a path to the file that it means.
package atomicfile
