package budget

// Product is the work to multiply, or divide, integers of a and b bits.
func Product(a, b int) Work { return 20 + WordProduct(a/64+1, b/64+1) }

// WordProduct is Product for lengths in units of 64 bits, where the result needs no new memory.
func WordProduct(a, b int) Work {
	products := float64(a) * float64(b)
	for n := min(a, b); n > 48; n /= 2 { // Karatsuba saves a quarter at each level
		products *= 0.75
	}
	return capped(20 + 3*float64(a+b) + products)
}

// GCD is the work of Lehmer's gcd on integers of a and b bits, and so of reducing their quotient.
func GCD(a, b int) Work { return Product(a, b) + PartialGCD(min(a, b)+1, 0) }

// PartialGCD is the work of Lehmer's steps on integers of n bits whose gcd has g bits. The steps end there.
func PartialGCD(n, g int) Work {
	lost := (max(0, n-g) + 63) / 64
	return capped(float64(lost) * (400 + 4*float64(n/64)))
}

// Memory is the extra work for a result of so many bytes. A large one misses the cache and
// takes new pages. Charging for that also keeps the memory in use in proportion to the budget.
func Memory(bytes int) Work {
	const cached = 128 << 10
	return Work(2).Times(max(0, bytes-cached))
}

// Times is the work of n steps of w each. It does not overflow.
func (w Work) Times(n int) Work { return capped(float64(w) * float64(n)) }

// capped is more than any meter allows if w is, and small enough for a few to be added.
func capped(w float64) Work { return Work(min(w, 1.25*float64(Unlimited))) }

// Hold unwinds, whatever the budget, if count numbers of so many bits each would take more than 128 MiB.
func (m *Meter) Hold(count, bits int) {
	const (
		limit    = 1 << 30
		overhead = 1024 // what a term takes beside its digits
	)
	if float64(count)*(float64(bits)+overhead) > limit {
		panic(stop{ErrSpent})
	}
}
