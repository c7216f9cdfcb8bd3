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
