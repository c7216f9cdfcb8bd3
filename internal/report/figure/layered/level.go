package layered

import (
	"math"
	"slices"
)

// A block is stops that stand at one height, so that the edges between them are straight.
type block struct {
	stops []*stop
}

// clearance is the least room between two stops of a column.
const clearance = 7.0

// level gives each stop its height. It joins stops into blocks wherever the order of the columns
// allows (after Brandes and Köpf, 2001), and then draws each block towards its neighbours.
func level(columns [][]*stop, chains []chain) {
	over, under := map[*stop]*stop{}, map[*stop]*stop{}
	var all []*stop
	for _, column := range columns {
		for i, s := range column {
			s.block, all = &block{[]*stop{s}}, append(all, s)
			if i > 0 {
				over[s], under[column[i-1]] = column[i-1], s
			}
		}
	}
	join := func(a, b *block) {
		if a != b && !isAbove(a, b, under, map[*block]bool{}) && !isAbove(b, a, under, map[*block]bool{}) {
			for _, s := range b.stops {
				s.block = a
			}
			a.stops = append(a.stops, b.stops...)
		}
	}
	lateness := func(ch chain) int { return 1000*rank(ch.backward) + 100*rank(ch.weak) + len(ch.stops) }
	chains = slices.SortedStableFunc(slices.Values(chains), func(a, b chain) int { return lateness(a) - lateness(b) })
	for _, ch := range chains {
		for i := 2; i < len(ch.stops)-1; i++ {
			join(ch.stops[i-1].block, ch.stops[i].block)
		}
	}
	for _, ch := range chains {
		last := len(ch.stops) - 1
		join(ch.stops[last].block, ch.stops[last-1].block)
		join(ch.stops[0].block, ch.stops[1].block)
	}

	// room returns the heights between which a block keeps clear of the stops over and under it.
	room := func(b *block) (lo, hi float64) {
		lo, hi = math.Inf(-1), math.Inf(1)
		for _, s := range b.stops {
			if o := over[s]; o != nil {
				lo = max(lo, o.y+o.below+clearance+s.above)
			}
			if u := under[s]; u != nil {
				hi = min(hi, u.y-u.above-clearance-s.below)
			}
		}
		return lo, hi
	}
	for moved := true; moved; {
		moved = false
		for _, s := range all {
			if lo, _ := room(s.block); lo > s.y {
				s.block.move(lo)
				moved = true
			}
		}
	}
	for range 30 {
		for _, s := range all {
			if s == s.block.stops[0] {
				lo, hi := room(s.block)
				s.block.move(min(max(s.block.pull(), lo), hi))
			}
		}
	}
}

// isAbove reports whether the order of the columns forces a to stand higher than b.
func isAbove(a, b *block, under map[*stop]*stop, seen map[*block]bool) bool {
	seen[a] = true
	return slices.ContainsFunc(a.stops, func(s *stop) bool {
		u := under[s]
		return u != nil && (u.block == b || !seen[u.block] && isAbove(u.block, b, under, seen))
	})
}

func (b *block) move(y float64) {
	for _, s := range b.stops {
		s.y = y
	}
}

// pull returns the mean height of the stops to which a block is linked, or else its own.
func (b *block) pull() float64 {
	sum, count := 0.0, 0.0
	for _, s := range b.stops {
		for _, neighbour := range slices.Concat(s.links[0], s.links[1]) {
			if neighbour.block != b {
				sum, count = sum+neighbour.y, count+1
			}
		}
	}
	if count == 0 {
		return b.stops[0].y
	}
	return sum / count
}
