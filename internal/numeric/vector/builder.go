package vector

import "math"

// A Builder hands out registers and records operations on the accumulator.
// Its methods return it, so that a formula reads from left to right:
//
//	b.Load(y).AddMul(h, k).Store(next) // next = y + h*k
type Builder struct {
	next      Reg       // the first that is free
	scalars   []float64 // their first values
	constants []constant
	numbers   map[uint64]Reg    // the constants, by their bits
	factors   map[uint64]Scalar // the constant scalars, likewise

	tape    Tape
	pending []operation // of the segment that is being recorded
}

type constant struct {
	reg   Reg
	value float64
}

// NewBuilder returns a builder without registers.
func NewBuilder() *Builder { return &Builder{numbers: map[uint64]Reg{}, factors: map[uint64]Scalar{}} }

// Reg returns a new register.
func (b *Builder) Reg() Reg {
	const size = floatBytes * Width
	b.next += size
	return b.next - size
}

// Regs returns n new registers.
func (b *Builder) Regs(n int) []Reg {
	regs := make([]Reg, n)
	for i := range regs {
		regs[i] = b.Reg()
	}
	return regs
}

// Number returns a register that holds x, and must not be stored to.
func (b *Builder) Number(x float64) Reg {
	r, known := b.numbers[math.Float64bits(x)]
	if !known {
		r = b.Reg()
		b.numbers[math.Float64bits(x)] = r
		b.constants = append(b.constants, constant{r, x})
	}
	return r
}

// Scalar returns a new scalar.
func (b *Builder) Scalar() Scalar {
	b.scalars = append(b.scalars, 0)
	return Scalar(floatBytes * (len(b.scalars) - 1))
}

// Factor returns a scalar that holds x.
func (b *Builder) Factor(x float64) Scalar {
	s, known := b.factors[math.Float64bits(x)]
	if !known {
		s = b.Scalar()
		b.factors[math.Float64bits(x)] = s
		b.scalars[s/floatBytes] = x
	}
	return s
}

// Tape returns the operations since the last call. The accumulator does not outlast a tape.
func (b *Builder) Tape() Tape {
	b.call(nil)
	tape := b.tape
	b.tape = nil
	return tape
}

// call ends a segment with a function in Go, which may be nil. The accumulator is lost there.
func (b *Builder) call(f func(*Memory)) {
	b.do(opEnd)
	b.tape = append(b.tape, segment{b.pending, f})
	b.pending = nil
}

func (b *Builder) do(code opcode, operands ...Reg) *Builder {
	var r [3]Reg
	copy(r[:], operands)
	b.pending = append(b.pending, operation{code, r[0], r[1], r[2]})
	return b
}

// last returns the latest operation if it has the code, and otherwise nil. It serves to merge two operations.
func (b *Builder) last(code opcode) *operation {
	if n := len(b.pending); n > 0 && b.pending[n-1].code == code {
		return &b.pending[n-1]
	}
	return nil
}

// Load sets the accumulator to r.
func (b *Builder) Load(r Reg) *Builder {
	if stored := b.last(opStore); stored != nil && stored.a == r { // the accumulator still holds it
		return b
	}
	return b.do(opLoad, r)
}

// Spread sets the accumulator to s.
func (b *Builder) Spread(s Scalar) *Builder { return b.do(opSpread, 0, Reg(s)) }

// Store sets r to the accumulator.
func (b *Builder) Store(r Reg) *Builder { return b.do(opStore, r) }

// Add adds r.
func (b *Builder) Add(r Reg) *Builder { return b.do(opAdd, r) }

// Sub subtracts r.
func (b *Builder) Sub(r Reg) *Builder { return b.do(opSub, r) }

// Mul multiplies by r.
func (b *Builder) Mul(r Reg) *Builder {
	if load := b.last(opLoad); load != nil {
		load.code, load.b = opLoadMul, r
		return b
	}
	return b.do(opMul, r)
}

// Scale multiplies by s.
func (b *Builder) Scale(s Scalar) *Builder {
	if load := b.last(opLoad); load != nil {
		load.code, load.b = opLoadScaled, Reg(s)
		return b
	}
	return b.do(opScale, 0, Reg(s))
}

// Div divides by r.
func (b *Builder) Div(r Reg) *Builder { return b.do(opDiv, r) }

// AddMul adds p times q.
func (b *Builder) AddMul(p, q Reg) *Builder { return b.do(opAddMul, p, q) }

// SubMul subtracts p times q.
func (b *Builder) SubMul(p, q Reg) *Builder { return b.do(opSubMul, p, q) }

// AddScaled adds r times s.
func (b *Builder) AddScaled(r Reg, s Scalar) *Builder { return b.do(opAddScaled, r, Reg(s)) }

// Min takes r unless the accumulator is less, and so also where either is NaN.
func (b *Builder) Min(r Reg) *Builder { return b.do(opMin, r) }

// Max takes r unless the accumulator is greater, and so also where either is NaN.
func (b *Builder) Max(r Reg) *Builder { return b.do(opMax, r) }

// Abs drops the sign.
func (b *Builder) Abs() *Builder { return b.do(opAbs) }

// Sqrt takes the square root.
func (b *Builder) Sqrt() *Builder { return b.do(opSqrt) }

// Less gives 1 where the accumulator is less than r, and 0 elsewhere.
func (b *Builder) Less(r Reg) *Builder { return b.do(opLess, r) }

// Select takes otherwise where the accumulator is zero, and then elsewhere.
func (b *Builder) Select(then, otherwise Reg) *Builder { return b.do(opSelect, then, otherwise) }

// Copy sets each register of to to the one at the same index of from.
func (b *Builder) Copy(to, from []Reg) {
	for i, r := range to {
		if r != from[i] {
			b.Load(from[i]).Store(r)
		}
	}
}
