// Package stability finds, for generic parameters, the eigenvalues of an equilibrium and the condition
// under which it is locally stable. A part of that condition is left out only if it is proved to hold
// wherever the equilibrium exists.
//
// The Jacobian is split into diagonal blocks, and each is judged by the first method that applies:
//
//  1. The block of a strain at the disease-free state is stable exactly when its reproduction number is
//     below 1 (van den Driessche and Watmough 2002, Theorem 2).
//  2. A block that is not negative off its diagonal is stable exactly when the leading principal minors
//     of its negative are positive.
//  3. Otherwise its characteristic polynomial is factored, and each factor gives its Routh-Hurwitz
//     conditions, or Jury's in discrete time.
//
// An expression has two forms here. In the open form the compartments stay symbols, as in -beta*I - mu,
// which is short and often shows its sign. In the closed form their formulas are put in, which leaves only
// parameters. Each proof and each written result takes whichever form serves it better.
//
// Start reading at [Of].
package stability
