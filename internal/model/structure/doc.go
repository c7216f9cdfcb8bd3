// Package structure reads off what a model is made of, without solving anything: its infected
// compartments and what counts as a new infection, its conserved sums and their totals, its
// populations and its counters. Every command takes these from here, so all read a model alike.
//
// They are decided on the model's reactions (package reactions), and not on names or on the look of a
// term: births, treatment and competition are not linear either. The infected compartments form a siphon,
// in the language of Petri nets and chemical reaction networks: a set that stays empty once it is empty.
// They also multiply. The conserved sums are the left null space of the stoichiometry, and are found by
// evaluating the rates modulo a prime. docs/r0.md gives the rules as a user sees them.
//
// Start reading at structure.go, whose [Of] takes these steps:
//
//  1. prepare.go and guards.go rewrite the model without fixed sizes, assumed equations and guards.
//  2. siphon.go finds the siphons that multiply, and infected.go picks the disease from among them.
//     hosts.go has its tests of who lives on whom.
//  3. gains.go sorts the gains of the infected into new infections and transitions.
//  4. counters.go sets aside the compartments that only keep a count.
//  5. conserved.go finds the conserved sums, with modular.go and relations.go, and totals.go names them.
//
// On request, population.go says among which compartments the same individuals move, zeros.go gives the
// structure at values that switch terms off, and terms.go splits a rate as it was written.
package structure
