package sweep

// A Latin hypercube (McKay, Beckman and Conover 1979) cuts each range into as many strata as there are
// samples, and puts one sample in each. Which sample gets which stratum is a random permutation for each
// axis. The permutations are computed and not stored, so that any row can be made alone.

import "math/bits"

const (
	// feistelRounds is twice the four that suffice in theory, since the halves here may be very short.
	feistelRounds = 8
	// Halves of fewer bits than minHalfBits mix badly.
	minHalfBits = 3
	// fractionBits is how many random bits a float64 can hold with a half added.
	fractionBits = 52
)

// share returns how far along an axis the sample of a row lies, from 0 to 1.
func (d *Design) share(axis int, row int64) float64 {
	key := mix(mix(d.Seed) + uint64(axis))
	stratum := shuffle(uint64(row), uint64(d.Samples), key)
	random := mix(mix(^key)+uint64(row)) >> (64 - fractionBits)
	within := (float64(random) + 0.5) / (1 << fractionBits)
	return (float64(stratum) + within) / float64(d.Samples)
}

// shuffle returns the place of i in the permutation of 0, ..., n-1 that the key picks. A Feistel network
// permutes all numbers of some even count of bits. Applying it again until the result is below n gives a
// permutation of those (Black and Rogaway, Ciphers with Arbitrary Finite Domains, 2002).
func shuffle(i, n, key uint64) uint64 {
	halfBits := max(minHalfBits, (bits.Len64(n-1)+1)/2)
	mask := uint64(1)<<halfBits - 1
	for {
		left, right := i>>halfBits, i&mask
		for round := range uint64(feistelRounds) {
			scrambled := mix(key+right*feistelRounds+round) & mask
			left, right = right, left^scrambled
		}
		i = left<<halfBits | right
		if i < n {
			return i
		}
	}
}

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014), which makes near numbers look unrelated.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
