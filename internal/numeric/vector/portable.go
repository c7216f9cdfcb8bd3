package vector

import "math"

// runPortable is the kernel in plain Go, in which x is the accumulator. Its conversions keep a compiler from fusing
// a product with a sum, and cutting the slices to one length spares the checks of bounds.
func (m *Memory) runPortable(operations []operation) {
	x := m.accumulator[:m.Active]
	for _, o := range operations {
		a := m.Lanes(o.a)[:len(x)]
		switch o.code {
		case opLoad:
			copy(x, a)
		case opStore:
			copy(a, x)
		case opAdd:
			for i := range x {
				x[i] += a[i]
			}
		case opSub:
			for i := range x {
				x[i] -= a[i]
			}
		case opMul:
			for i := range x {
				x[i] *= a[i]
			}
		case opDiv:
			for i := range x {
				x[i] /= a[i]
			}
		case opLoadScaled, opSpread, opScale, opAddScaled:
			withScalar(o.code, x, a, *m.Scalar(Scalar(o.b)))
		case opLoadMul, opAddMul, opSubMul, opAddMul3, opSubMul3:
			withProduct(o.code, x, a, m.Lanes(o.b)[:], m.Lanes(o.c)[:])
		default:
			withOther(o.code, x, a, m.Lanes(o.b)[:])
		}
	}
}

func withScalar(code opcode, x, a []float64, s float64) {
	a = a[:len(x)]
	switch code {
	case opLoadScaled:
		for i := range x {
			x[i] = a[i] * s
		}
	case opSpread:
		for i := range x {
			x[i] = s
		}
	case opScale:
		for i := range x {
			x[i] *= s
		}
	case opAddScaled:
		for i := range x {
			x[i] += float64(a[i] * s)
		}
	}
}

func withProduct(code opcode, x, a, b, c []float64) {
	a, b, c = a[:len(x)], b[:len(x)], c[:len(x)]
	switch code {
	case opLoadMul:
		for i := range x {
			x[i] = a[i] * b[i]
		}
	case opAddMul:
		for i := range x {
			x[i] += float64(a[i] * b[i])
		}
	case opSubMul:
		for i := range x {
			x[i] -= float64(a[i] * b[i])
		}
	case opAddMul3:
		for i := range x {
			x[i] += float64(a[i] * b[i] * c[i])
		}
	case opSubMul3:
		for i := range x {
			x[i] -= float64(a[i] * b[i] * c[i])
		}
	}
}

func withOther(code opcode, x, a, b []float64) {
	a, b = a[:len(x)], b[:len(x)]
	switch code {
	case opMin:
		for i := range x {
			x[i] = pick(x[i] < a[i], x[i], a[i])
		}
	case opMax:
		for i := range x {
			x[i] = pick(x[i] > a[i], x[i], a[i])
		}
	case opAbs:
		for i := range x {
			x[i] = math.Abs(x[i])
		}
	case opSqrt:
		for i := range x {
			x[i] = math.Sqrt(x[i])
		}
	case opLess:
		for i := range x {
			x[i] = pick(x[i] < a[i], 1, 0)
		}
	case opSelect:
		for i := range x {
			x[i] = pick(x[i] != 0, a[i], b[i])
		}
	}
}

func pick(condition bool, then, otherwise float64) float64 {
	if condition {
		return then
	}
	return otherwise
}
