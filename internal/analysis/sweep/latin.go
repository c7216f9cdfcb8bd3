package sweep

import "math/bits"

// A Latin hypercube (McKay, Beckman and Conover 1979) cuts each range into as
// many strata as there are samples, and puts one sample in each. The shuffles
// are computed and not stored, so that any row can be made alone.

// share returns how far along an axis the sample of a row lies.
func (d *Design) share(axis int, row int64) float64 {
	key := mix(mix(d.Seed) + uint64(axis))
	within := (float64(mix(mix(^key)+uint64(row))>>12) + 0.5) / (1 << 52)
	return (float64(shuffle(uint64(row), uint64(d.Samples), key)) + within) / float64(d.Samples)
}

// shuffle returns the place of i in the permutation of 0, ..., n-1 that the key
// picks. It is a Feistel network, applied again until the result is in range
// (Black and Rogaway, Ciphers with Arbitrary Finite Domains, 2002).
func shuffle(i, n, key uint64) uint64 {
	// Halves of fewer than three bits mix badly.
	half := max(3, (bits.Len64(n-1)+1)/2)
	mask := uint64(1)<<half - 1
	for {
		left, right := i>>half, i&mask
		for round := range uint64(8) {
			left, right = right, left^mix(key+right<<3+round)&mask
		}
		if i = left<<half | right; i < n {
			return i
		}
	}
}

// mix is the output function of SplitMix64 (Steele, Lea and Flood 2014).
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
