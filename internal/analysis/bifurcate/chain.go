package bifurcate

// An algebraic curve comes in pieces: an arc for each feasible sheet between two critical values. This file
// links the ends of those that meet, and follows the links to get whole curves.

import "slices"

// links has, for each end of an arc at which the curve goes on, the end that it goes on with.
type links map[arcEnd]arcEnd

// curves returns the feasible sheets, chained where they meet.
func (c *component) curves() []*curve {
	var all, before []*arc
	linked := links{}
	for k, value := range c.critical {
		var after []*arc
		if k+1 < len(c.critical) {
			if rounded(value) == rounded(c.critical[k+1]) {
				continue // a cell that no float64 can show, as the rounding of a constant may open
			}
			after = c.arcs(value, c.critical[k+1])
		}
		linked.join(before, after)
		all = append(all, after...)
		before = after
	}
	// Open curves start from an end without a link. Whatever is left after them is closed.
	var curves []*curve
	used := map[*arc]bool{}
	for _, closed := range []bool{false, true} {
		for _, a := range all {
			for _, entry := range []arcEnd{startOf(a), endOf(a)} {
				if _, hasLink := linked[entry]; used[a] || hasLink && !closed {
					continue
				}
				chain := &curve{arcs: linked.follow(entry, used), closed: closed, free: c.free}
				chain.orient() // so that it starts at its end with the lower value
				curves = append(curves, chain)
			}
		}
	}
	return curves
}

// follow returns the arcs from an end onwards, each turned to point that way, and marks them as used.
func (l links) follow(entry arcEnd, used map[*arc]bool) []*arc {
	var arcs []*arc
	for goesOn := true; goesOn && !used[entry.arc]; entry, goesOn = l[entry.opposite()] {
		used[entry.arc] = true
		if !entry.isStart {
			slices.Reverse(entry.arc.samples)
		}
		arcs = append(arcs, entry.arc)
	}
	return arcs
}

// join links the arcs that end at one critical value and those that start there, wherever they meet.
func (l links) join(before, after []*arc) {
	var ends []arcEnd
	for _, a := range before {
		ends = append(ends, endOf(a))
	}
	for _, a := range after {
		ends = append(ends, startOf(a))
	}
	for len(ends) > 0 {
		var starting, ending, elsewhere []arcEnd
		for k, end := range ends {
			switch {
			case k > 0 && !sameLimit(*end.sample(), *ends[0].sample()):
				elsewhere = append(elsewhere, end)
			case end.isStart:
				starting = append(starting, end)
			default:
				ending = append(ending, end)
			}
		}
		l.joinAtPoint(starting, ending)
		ends = elsewhere
	}
}

// joinAtPoint links the sheets that reach one point from its two sides. The outer ones of the fuller side
// turn into each other, and the rest cross over.
func (l links) joinAtPoint(more, fewer []arcEnd) {
	link := func(a, b arcEnd) { l[a], l[b] = b, a }
	if len(more) < len(fewer) {
		more, fewer = fewer, more
	}
	for len(more) >= len(fewer)+2 {
		link(more[0], more[len(more)-1])
		more = more[1 : len(more)-1]
	}
	// Curves that cross change their order, so the lowest on one side goes on as the highest on the other.
	for k, end := range fewer {
		link(end, more[len(more)-1-k])
	}
}
