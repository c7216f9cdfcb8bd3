package budget

// Product is the work to multiply, or divide, integers of a and b bits.
func Product(a, b int) Work {
	m, n := float64(a/64+1), float64(b/64+1)
	products := m * n
	for k := min(m, n); k > 48; k /= 2 { // Karatsuba saves a quarter at each level
		products *= 0.75
	}
	return Work(min(40+3*(m+n)+products, float64(Unlimited)))
}

// GCD is the work of Lehmer's gcd on integers of a and b bits, and so of reducing their quotient.
func GCD(a, b int) Work {
	n := float64(min(a, b)/64 + 1)
	return Product(a, b) + Work(min(400*n+4*n*n, float64(Unlimited)))
}

// Times is the work of n steps of w each. It does not overflow.
func (w Work) Times(n int) Work { return Work(min(float64(w)*float64(n), 2*float64(Unlimited))) }

// PartialGCD is the work of Lehmer's steps on integers of n bits whose gcd has g bits. The steps end there.
func PartialGCD(n, g int) Work {
	lost := float64(max(0, n-g)+63) / 64
	return Work(min(float64(int64(lost))*(400+4*float64(n/64)), float64(Unlimited)))
}

// maxBits is the memory that one result may take: 256 MiB.
const maxBits = 1 << 31

// Hold unwinds, whatever the budget, if a result of count numbers with so many bits each is too large to keep.
func (m *Meter) Hold(count, bits int) {
	const overhead = 1024 // what a term takes beside its digits
	if float64(count)*(float64(bits)+overhead) > maxBits {
		panic(stop{ErrSpent})
	}
}
