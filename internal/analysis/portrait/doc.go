// Package portrait computes what the figures of a model show. It draws nothing. Every choice that a request
// leaves open, such as the end of time or the window, is made here.
//
// [Time] gives the course of some quantities through time. Start with course.go. The end is chosen from a
// trial run (horizon.go), long curves are thinned without changing their look (thin.go), and a long indexed
// family of compartments becomes a map over place and time (profile.go).
//
// [Phase] gives a phase portrait. Start with phase.go. Arrows can be drawn in the plane of two compartments
// only if their rates depend on nothing else, which conserved sums often bring about; such a part of a model
// is called closed (reduction.go). Its portrait has a direction field (field.go), nullclines by marching
// squares (nullcline.go, contour.go), separatrices and further trajectories (trajectories.go), and the
// equilibria (marks.go). plane.go puts these together, and line.go does so for a single compartment.
package portrait
