// Package check judges the claims of a hand derivation: it proves them, or refutes them and says why.
//
// Three packages do the work. Package meaning spells a claim out as a condition on real variables,
// package decide proves or refutes that, and package tutor explains what went wrong. This one holds the
// rules of marking:
//
//   - Each part of a claim that "and" joins is judged by itself (judge.go).
//   - A part may have several readings. It is true if it is in one, and false if it is in all (reading.go).
//   - Some claims are about more than one state, and take several questions: a list of equilibria
//     (equilibria.go, branch.go), a conserved quantity (conserved.go), and a formula that has only the
//     threshold of R0 (r0.go).
//   - More questions add to a verdict: how the claim was read (notes.go), whether it fails only on a
//     boundary (boundary.go), and whether the slip may lie in the model (suspect.go).
//
// Each claim has a budget of work, and is open if that runs out. So the errors of the meter's Try are
// dropped wherever an open verdict, or no remark, was set beforehand.
//
// Start reading at [Run]. docs/checking.md describes the same for a user.
package check
