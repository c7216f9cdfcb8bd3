package main

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// heapMark points into the part of the heap that is about to be filled.
var heapMark *[64]byte

// prepareHeap asks for the first megabytes of the heap as huge pages. In a virtual machine, touching
// them 4 kB at a time is a sixth of what a small analysis takes. It is advice about addresses and
// changes no contents, so a kernel that refuses it does no harm.
func prepareHeap() {
	const hugePage = 2 << 20
	heapMark = new([64]byte)
	start := uintptr(unsafe.Pointer(heapMark)) &^ (hugePage - 1)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, 2*hugePage, unix.MADV_HUGEPAGE)
	_, _, _ = unix.Syscall(unix.SYS_MADVISE, start, hugePage, unix.MADV_COLLAPSE)
}
