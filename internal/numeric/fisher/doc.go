// Package fisher says how well a weighted least-squares fit determines its unknowns, and which of them it cannot
// tell apart.
//
// Let A be the Jacobian of the predictions, with each row divided by the standard deviation of its datum up to a
// common factor σ. Fisher's information is AᵀA/σ², and its inverse is the covariance of the estimates. AᵀA is often
// singular or nearly so, and is never formed here. The columns of A are scaled to length 1, so that the units of
// the unknowns do not matter, and the result is decomposed as A D⁻¹ = U S Vᵀ. Then
//
//	covariance = σ² D⁻¹ V S⁻² Vᵀ D⁻¹.
//
// Each column of V is a direction in which the unknowns can move together, and its singular value says how much
// the fit notices that. Unknowns that owe most of their variance to one weak direction are confounded (Belsley, Kuh
// and Welsch, Regression Diagnostics, 1980, chapter 3).
//
// Start with [New] in fisher.go; confounded.go finds the groups.
package fisher
