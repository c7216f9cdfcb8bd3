package budget

// These estimates follow the algorithms of math/big: a fixed cost for the call, one for each word
// that is read, and one for each product of two words.

// Product is the work to multiply, or divide, integers of a and b bits.
func Product(a, b int) Work { return 20 + WordProduct(a/64+1, b/64+1) }

// WordProduct is Product for lengths in units of 64 bits, where the result needs no new memory.
func WordProduct(a, b int) Work {
	const karatsubaWords = 48 // Above about this length, each halving saves a quarter of the products.
	products := float64(a) * float64(b)
	for n := min(a, b); n > karatsubaWords; n /= 2 {
		products *= 0.75
	}
	return capped(20 + 3*float64(a+b) + products)
}

// GCD is the work of Lehmer's gcd on integers of a and b bits, and so of reducing their quotient.
func GCD(a, b int) Work { return Product(a, b) + PartialGCD(min(a, b)+1, 0) }

// PartialGCD is the work of Lehmer's steps on integers of n bits whose gcd has g bits. Each step is a
// pass over the integers that shortens them by about a word, until they are as short as the gcd.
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

// capped converts an estimate. One that is too large stays more than any meter allows, but small enough
// for a few to be added without overflow.
func capped(w float64) Work { return Work(min(w, 1.25*float64(Unlimited))) }

// Hold unwinds, whatever the budget, if count numbers of so many bits each would take more than 128 MiB.
func (m *Meter) Hold(count, bits int) {
	const (
		limit    = 1 << 30 // bits
		overhead = 1024    // what a term takes beside its digits
	)
	if float64(count)*(float64(bits)+overhead) > limit {
		panic(stop{ErrSpent})
	}
}
