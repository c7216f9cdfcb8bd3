package code

// A call costs more than the arithmetic in it, so one closure computes up to
// three terms of up to three factors. Each combination of lengths and signs
// gets machine code of its own, without loops or branches: the form of a term
// is passed as the length of an array type, which the compiler knows.

// widest is the most terms in a closure, and the most factors in each of them.
const widest = 3

// The forms of a term. The length is the number of its factors, plus widest if it is subtracted.
type (
	absent = [0]byte
	plus1  = [1]byte
	plus2  = [2]byte
	plus3  = [3]byte
	minus1 = [4]byte
	minus2 = [5]byte
	minus3 = [6]byte
)

type form interface {
	absent | plus1 | plus2 | plus3 | minus1 | minus2 | minus3
}

// A boundTerm is a term whose factors are places in a machine.
type boundTerm struct {
	form    int // the length of its form
	factors [widest]*float64
}

func soleFactor(x *float64) boundTerm { return boundTerm{form: 1, factors: [widest]*float64{x}} }

// appendSum appends closures that set dst to the sum of the terms. A longer sum or product is computed in parts,
// each of which starts with the result of the last.
func (m *Machine) appendSum(steps []func(), dst *float64, terms []Term) []func() {
	var group [widest]boundTerm
	size := 0
	for _, term := range terms {
		if size == widest {
			steps = append(steps, fuseFirst(dst, group))
			group, size = [widest]boundTerm{soleFactor(dst)}, 1
		}
		bound := &group[size]
		for _, r := range term.Factors {
			if bound.form == widest {
				partial := new(float64)
				steps = append(steps, fuseFirst(partial, [widest]boundTerm{*bound}))
				*bound = soleFactor(partial)
			}
			bound.factors[bound.form] = m.Reg(r)
			bound.form++
		}
		if term.Negative {
			bound.form += widest
		}
		size++
	}
	return append(steps, fuseFirst(dst, group))
}

// A fuser returns the closure that sets a place to the sum of some terms. The next three each turn the form of one
// term from a number into a type argument, by picking an instance of the next from a table.
type fuser = func(*float64, [widest]boundTerm) func()

func fuseFirst(dst *float64, terms [widest]boundTerm) func() {
	return [...]fuser{
		nil, fuseSecond[plus1], fuseSecond[plus2], fuseSecond[plus3],
		fuseSecond[minus1], fuseSecond[minus2], fuseSecond[minus3],
	}[terms[0].form](dst, terms)
}

func fuseSecond[A form](dst *float64, terms [widest]boundTerm) func() {
	return [...]fuser{
		fuse[A, absent, absent], fuseThird[A, plus1], fuseThird[A, plus2], fuseThird[A, plus3],
		fuseThird[A, minus1], fuseThird[A, minus2], fuseThird[A, minus3],
	}[terms[1].form](dst, terms)
}

func fuseThird[A, B form](dst *float64, terms [widest]boundTerm) func() {
	return [...]fuser{
		fuse[A, B, absent], fuse[A, B, plus1], fuse[A, B, plus2], fuse[A, B, plus3],
		fuse[A, B, minus1], fuse[A, B, minus2], fuse[A, B, minus3],
	}[terms[2].form](dst, terms)
}

// fuse builds the closure. The lengths of A, B and C are constants in each instance, so every test of a form is
// compiled away. If fuse were inlined, the calls within the copy of its closure would not be.
//
//go:noinline
func fuse[A, B, C form](dst *float64, terms [widest]boundTerm) func() {
	a1, a2, a3 := terms[0].factors[0], terms[0].factors[1], terms[0].factors[2]
	b1, b2, b3 := terms[1].factors[0], terms[1].factors[1], terms[1].factors[2]
	c1, c2, c3 := terms[2].factors[0], terms[2].factors[1], terms[2].factors[2]
	return func() {
		var a A
		var b B
		var c C
		sum := multiply(len(a), a1, a2, a3)
		if len(a) > widest {
			sum = -sum
		}
		sum = accumulate(sum, len(b), multiply(len(b), b1, b2, b3))
		*dst = accumulate(sum, len(c), multiply(len(c), c1, c2, c3))
	}
}

// multiply rounds its result, so that no processor fuses it with the addition that follows.
func multiply(form int, x, y, z *float64) float64 {
	switch form {
	case 0:
		return 0
	case 1, widest + 1:
		return *x
	case 2, widest + 2:
		return float64(*x * *y)
	}
	return float64(*x * *y * *z)
}

func accumulate(sum float64, form int, product float64) float64 {
	switch {
	case form == 0:
		return sum
	case form > widest:
		return sum - product
	}
	return sum + product
}
