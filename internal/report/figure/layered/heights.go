package layered

// This file gives each vertex its height, once the order within each column is fixed. Linked vertices are joined into
// blocks wherever that order allows, after Brandes and Köpf (Fast and simple horizontal coordinate assignment, 2001).
// The blocks are stacked from the top, and then drawn towards their neighbours.

import (
	"math"
	"slices"
)

const (
	// clearance is the least room between two vertices of a column.
	clearance = 7.0
	// relaxations is how often each block moves towards its neighbours.
	relaxations = 30
)

// A block is vertices that stand at one height, so that the links between them are straight.
type block struct {
	vertices []*vertex
}

// A stacking knows the vertex right over and right under each one in its column.
type stacking struct {
	over, under map[*vertex]*vertex
}

func assignHeights(columns [][]*vertex, chains []chain) {
	s := stacking{over: map[*vertex]*vertex{}, under: map[*vertex]*vertex{}}
	for _, column := range columns {
		for i, v := range column {
			v.block = &block{vertices: []*vertex{v}}
			if i > 0 {
				s.over[v] = column[i-1]
				s.under[column[i-1]] = v
			}
		}
	}
	s.straighten(chains)

	all := slices.Concat(columns...)
	for moved := true; moved; {
		moved = false
		for _, v := range all {
			if top, _ := s.room(v.block); top > v.y {
				v.block.move(top)
				moved = true
			}
		}
	}
	for range relaxations {
		for _, v := range all {
			if b := v.block; v == b.vertices[0] {
				top, bottom := s.room(b)
				b.move(min(max(b.meanNeighbour(), top), bottom))
			}
		}
	}
}

// straighten joins blocks along the edges: first between dummies, and then at the nodes. Edges that are forward,
// strong and short have the first claim, in that order.
func (s stacking) straighten(chains []chain) {
	lateness := func(ch chain) int { return 1000*count(ch.backward) + 100*count(ch.weak) + len(ch.vertices) }
	chains = slices.Clone(chains)
	slices.SortStableFunc(chains, func(a, b chain) int { return lateness(a) - lateness(b) })
	for _, ch := range chains {
		for i := 2; i < len(ch.vertices)-1; i++ {
			s.join(ch.vertices[i-1].block, ch.vertices[i].block)
		}
	}
	for _, ch := range chains {
		last := len(ch.vertices) - 1
		s.join(ch.vertices[last].block, ch.vertices[last-1].block)
		s.join(ch.vertices[0].block, ch.vertices[1].block)
	}
}

// join makes two blocks one, unless one of them must stand higher than the other.
func (s stacking) join(a, b *block) {
	if a == b || s.isAbove(a, b, map[*block]bool{}) || s.isAbove(b, a, map[*block]bool{}) {
		return
	}
	for _, v := range b.vertices {
		v.block = a
	}
	a.vertices = append(a.vertices, b.vertices...)
}

// isAbove reports whether the order of the columns forces a to stand higher than b.
func (s stacking) isAbove(a, b *block, seen map[*block]bool) bool {
	seen[a] = true
	return slices.ContainsFunc(a.vertices, func(v *vertex) bool {
		under := s.under[v]
		if under == nil {
			return false
		}
		return under.block == b || !seen[under.block] && s.isAbove(under.block, b, seen)
	})
}

// room returns the heights between which a block keeps clear of the vertices over and under it.
func (s stacking) room(b *block) (top, bottom float64) {
	top, bottom = math.Inf(-1), math.Inf(1)
	for _, v := range b.vertices {
		if over := s.over[v]; over != nil {
			top = max(top, over.y+over.below+clearance+v.above)
		}
		if under := s.under[v]; under != nil {
			bottom = min(bottom, under.y-under.above-clearance-v.below)
		}
	}
	return top, bottom
}

func (b *block) move(y float64) {
	for _, v := range b.vertices {
		v.y = y
	}
}

// meanNeighbour returns the mean height of the vertices to which a block is linked, or else its own.
func (b *block) meanNeighbour() float64 {
	sum, neighbours := 0.0, 0.0
	for _, v := range b.vertices {
		for _, neighbour := range slices.Concat(v.links[left], v.links[right]) {
			if neighbour.block != b {
				sum += neighbour.y
				neighbours++
			}
		}
	}
	if neighbours == 0 {
		return b.vertices[0].y
	}
	return sum / neighbours
}
