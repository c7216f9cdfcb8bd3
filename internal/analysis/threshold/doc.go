// Package threshold says how a reproduction number R depends on each parameter p, and how fast an
// infection grows at first.
//
// [Sensitivities] gives for each parameter the elasticity (p/R)*dR/dp (elasticity.go), and the critical values
// at which R = 1 (critical.go). Both are formulas where R has one and the work allows it. Otherwise they are
// numbers, from central differences and from a scan of the parameter's range. [Joint] combines the critical
// values of several strains.
//
// [EarlyGrowth] and [OscillationOf] give the rates that a reproduction number lacks (growth.go).
//
// Start reading at [Sensitivities].
package threshold
