package sbml

import (
	"math/big"

	"epic/ast"
)

// This file finds what can change the value of an expression: time, something that moves continuously, or an event.
// Sets of events are the bits of a big.Int.

// A dependence is what an expression depends on, through any rules.
type dependence struct {
	time       bool
	continuous bool    // a quantity that changes between events
	events     big.Int // bit i is set if event i changes it
}

func (f *dependence) add(other *dependence) {
	f.time, f.continuous = f.time || other.time, f.continuous || other.continuous
	f.events.Or(&f.events, &other.events)
}

// varies reports whether the value can change at all.
func (f *dependence) varies() bool { return f.time || f.continuous || f.events.Sign() != 0 }

// dependenceOf returns what e depends on.
func (r *reader) dependenceOf(e *ast.Expr) *dependence {
	all := &dependence{}
	ast.Walk(e, func(node *ast.Expr) bool {
		switch node.Op() {
		case ast.OpTime:
			all.time = true
		case ast.OpRate:
			// The rate is not known yet, and may hold anything.
			all.time = true
			one := big.NewInt(1)
			all.events.Lsh(one, uint(len(r.events)))
			all.events.Sub(&all.events, one) // every event's bit
		case ast.OpName, ast.OpDelay:
			all.add(r.symbolDependence(r.byName[node.Name()]))
		}
		return true
	})
	return all
}

// symbolDependence returns what s depends on. A concentration also depends on all that its volume does.
func (r *reader) symbolDependence(s *symbol) *dependence {
	f, ok := s.dependence.get(func() *dependence {
		if s.rule != nil {
			return r.dependenceOf(s.rule)
		}
		f := &dependence{continuous: s.reacts || s.rate != nil}
		f.events.Set(&s.setBy)
		if s.volume != nil {
			f.add(r.symbolDependence(s.volume))
		}
		return f
	})
	if !ok {
		r.circular(s)
		return &dependence{}
	}
	return f
}

func (r *reader) circular(s *symbol) {
	r.fail(s.element, "%s is defined in terms of itself", s.name)
}

// numberEvents tells each symbol which events set it.
func (r *reader) numberEvents() {
	for i, e := range r.events {
		e.number = i
		for _, set := range e.settings {
			set.target.setBy.SetBit(&set.target.setBy, i, 1)
		}
	}
}

// isSetBy reports whether one of the events can change the value of e.
func (r *reader) isSetBy(e *ast.Expr, events *big.Int) bool {
	return new(big.Int).And(&r.dependenceOf(e).events, events).Sign() != 0
}
