package vector

import (
	"slices"
	"unsafe"
)

// Width is the number of lanes.
const Width = 64

// floatBytes is the size of a float64. Registers are offsets in bytes, which is what the assembly needs.
const floatBytes = 8

// Lanes are the values of a register.
type Lanes = [Width]float64

// A Reg is a register, with a value in each lane. It is its offset in bytes.
type Reg uint32

// A Scalar is a register with one value for all lanes. It is its offset in bytes.
type Scalar uint32

// An opcode says what to do to the accumulator x, with the registers a, b and c, or the scalar s.
// The table in kernels_amd64.h lists them in the same order.
type opcode uint32

const (
	opEnd        opcode = iota
	opLoad              // x = a
	opLoadMul           // x = a*b
	opLoadScaled        // x = a*s
	opSpread            // x = s
	opStore             // a = x
	opAdd               // x += a
	opSub               // x -= a
	opMul               // x *= a
	opDiv               // x /= a
	opScale             // x *= s
	opAddMul            // x += a*b
	opSubMul            // x -= a*b
	opAddMul3           // x += a*b*c
	opSubMul3           // x -= a*b*c
	opAddScaled         // x += a*s
	opMin               // x = x < a ? x : a
	opMax               // x = x > a ? x : a
	opAbs               // x = |x|
	opSqrt              // x = sqrt(x)
	opLess              // x = x < a ? 1 : 0
	opSelect            // x = x != 0 ? a : b
)

type operation struct {
	code    opcode
	a, b, c Reg // b may be a Scalar
}

// A Tape is a list of operations. It is safe for concurrent use.
type Tape []segment

// A segment is operations for a kernel, and then perhaps a function that no kernel has.
type segment struct {
	operations []operation // the last is opEnd
	call       func(*Memory)
}

// A Kernel runs tapes with the instructions of some processors.
type Kernel struct {
	Name string
	run  func(*Memory, []operation)
}

// Kernels returns those that this processor can run, the fastest first and the portable one last.
func Kernels() []Kernel { return append(nativeKernels(), Kernel{"portable", (*Memory).runPortable}) }

// A Memory holds the registers of a builder's tapes. It belongs to one goroutine.
type Memory struct {
	Kernel Kernel
	// Active is the number of lanes that matter. The others may be skipped.
	Active int

	lanes, scalars []float64
	accumulator    Lanes // of the portable kernel
}

// NewMemory returns the memory for all tapes so far, with the fastest kernel.
func (b *Builder) NewMemory() *Memory {
	const cacheLine = 64 // in bytes; registers start on one, so that no vector load straddles two
	m := &Memory{Kernel: Kernels()[0], Active: Width, scalars: slices.Clone(b.scalars)}
	m.lanes = make([]float64, (int(b.next)+cacheLine)/floatBytes)
	padding := -uintptr(unsafe.Pointer(&m.lanes[0])) % cacheLine
	m.lanes = m.lanes[padding/floatBytes:]
	for _, c := range b.constants {
		for lane := range Width {
			m.Lanes(c.reg)[lane] = c.value
		}
	}
	return m
}

// Lanes returns the place of a register.
func (m *Memory) Lanes(r Reg) *Lanes { return (*Lanes)(m.lanes[r/floatBytes:]) }

// Scalar returns the place of a scalar.
func (m *Memory) Scalar(s Scalar) *float64 { return &m.scalars[s/floatBytes] }

// Run runs a tape.
func (m *Memory) Run(tape Tape) {
	for i := range tape {
		s := &tape[i]
		if len(s.operations) > 1 { // more than opEnd
			m.Kernel.run(m, s.operations)
		}
		if s.call != nil {
			s.call(m)
		}
	}
}
