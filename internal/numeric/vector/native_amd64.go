//go:build !purego

package vector

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// nativeKernels heeds GODEBUG=cpu.avx512f=off and cpu.avx2=off, as package cpu does.
func nativeKernels() (kernels []Kernel) {
	if cpu.X86.HasAVX512F {
		kernels = append(kernels, Kernel{"avx512", func(m *Memory, operations []operation) {
			runAVX512(&operations[0], &m.lanes[0], unsafe.SliceData(m.scalars))
		}})
	}
	if cpu.X86.HasAVX2 {
		kernels = append(kernels, Kernel{"avx2", func(m *Memory, operations []operation) {
			for first := 0; first < m.Active; first += Width / 2 {
				runAVX2(&operations[0], &m.lanes[first], unsafe.SliceData(m.scalars))
			}
		}})
	}
	return kernels
}

// runAVX512 runs operations up to opEnd on 64 lanes.
//
//go:noescape
func runAVX512(operations *operation, lanes, scalars *float64)

// runAVX2 runs operations up to opEnd on 32 lanes.
//
//go:noescape
func runAVX2(operations *operation, lanes, scalars *float64)
