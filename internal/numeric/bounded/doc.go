// Package bounded minimises a function of quantities that must stay within their ranges, such as rates, which
// are positive, and shares, which lie between 0 and 1.
//
// The method is a change of variables. A [Scale] maps the whole real line onto a range, by an exponential or a
// logistic curve, so that a descent in the variables cannot leave it and takes steps of a like size for quantities
// of any magnitude. The price is that the map is flat near a bound, where a descent can stick. [Descend] frees it.
//
// Start with scale.go.
package bounded
