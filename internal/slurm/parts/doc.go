// Package parts keeps the parts of a sweep in a folder, so that other machines can compute them, with
// Slurm or without.
//
// A file is a gob stream of blocks and then a SHA-256 seal over the identity of the sweep, the number of
// the part and that stream. One check therefore tells a good part from one that is cut short, damaged,
// renamed or of another sweep. The folder may lie on NFS, so nothing relies on locks, or on seeing at once
// what another machine has written.
//
// Start with folder.go, which says where the parts lie. Their contents are in parts.go.
package parts
