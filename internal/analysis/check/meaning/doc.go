// Package meaning spells out what a claim says, as a problem that package decide can judge.
//
// A claim such as "at EE given feasible: stable" rests on words of the language, on definitions and
// on a point. It is spelled out in three steps:
//
//  1. Each word is replaced by what it means in the model: "stable" by a condition on the Jacobian,
//     "R0" by the next-generation number, "diff" by a derivative (words.go).
//  2. The definitions are written out. What remains is called written out: it holds compartments and
//     parameters (environment.go).
//  3. The coordinates of the point, and "with values" those of the parameters, are put in. What
//     remains is called spelled out: it holds only free variables (substitution.go).
//
// An [Environment] holds what all claims of a derivation share, and a [Scope] the context of one.
// The language lets some claims mean more than one thing, so a scope also has a [Reading]. To choose
// among those is left to the caller.
//
// Start reading at [Scope.Spell] and [Scope.Problem]. docs/checking.md defines each word for a user.
// Everything here charges the environment's meter, and must run inside its Try.
package meaning
