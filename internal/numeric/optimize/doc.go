// Package optimize minimises sums of squares, and functions that look like them nearby, within a box. It serves the
// fitting of parameters to data.
//
// The method is Levenberg and Marquardt's. At each point the function gives a [Quadratic] model of itself. A step
// minimises that model plus damping*|step|², which keeps the step where the model can be trusted. The damping falls
// while steps gain what the model promised, and rises when they do not, by the rule of Nielsen (Damping parameter in
// Marquardt's method, 1999).
//
// Start with [Descend] in marquardt.go. The step within the box is found in step.go. A descent finds only a local
// minimum, so [Scatter] spreads starting points for several.
package optimize
