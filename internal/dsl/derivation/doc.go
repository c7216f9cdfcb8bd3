// Package derivation holds the points and claims of a hand derivation, as the
// resolver hands them to the checker. It holds no logic, so that neither of the two
// need import the other. Start at [Derivation].
//
// # How claims are represented
//
// Sorts are checked: Given and Statement are conditions, and the operands of
// arithmetic and of comparisons are numbers, except as listed here. A name of
// the model wins over a word, and is then an OpName. Below, Word(x) is an
// OpWord whose Name is x.
//
//	typed                    node
//	dH/dt, H', dN/dt         OpRate; Name is a compartment or a definition; never in a discrete model
//	H(t+1)                   the compartment's Rate, written out; only in a discrete model
//	H(0)                     OpInitial
//	diff(e, x), ∂e/∂x        OpDiff(e, x); x is OpTime, an OpDelay, Word(R0), or an OpName of any kind
//	R0, R₀                   Word(R0), a number
//	trace, det               Word(trace), Word(det), numbers; with an argument, those of another matrix
//	rho(M)                   Word(radius) of a matrix, a number
//	charpoly(z)              Word(charpoly) with one argument, a number; z is an OpName
//	jacobian[1, 2]           a number that [Entry] makes
//	K[1, 2]                  Word(entry) of any other matrix and two whole numbers
//	jacobian = [[…], […]]    OpEq of two matrices, whose sizes may differ. If one is the jacobian, that
//	                         is the first.
//	eigenvalues = […]        OpEq(Word(eigenvalues), OpList of numbers), of any length. The word may have
//	                         a matrix as its argument. i is sqrt(-1), and ± has made two numbers.
//	equilibria = [E0, E1]    OpEq(Word(equilibria), OpList of OpNames), each the name of one of the Points
//	x ~ 184.127              OpAbout(x, n); n is a numeral: an OpNumber or the OpNeg of one, whose String
//	                         is as typed, such as "184.10" or "1.5e-3"
//	jacobian ~ [[…], […]]    OpAbout of a matrix and an OpList of OpLists of numerals
//	eigenvalues ~ […]        OpAbout(Word(eigenvalues), OpList of numbers that [Rounded] can read)
//	conserved(e)             Word(conserved) with one argument, a condition
//	equilibrium, feasible, solution, stable, unstable, node, saddle, spiral, centre
//	                         Word of that name, a condition; focus becomes spiral, and center centre
//	A iff B                  OpIff(A, B), of conditions; in brackets it may stand within another condition
//	0 < x < 1                OpAnd of two comparisons
//	true, false              OpTrue, OpFalse
//
// A matrix is an OpList of OpLists of one length, Word(jacobian), Word(identity), Word(inverse)
// or Word(transpose) of a matrix, or arithmetic on matrices and numbers.
//
// A definition that holds a word, a matrix, a diff or the rate of a definition is not part
// of the Model: it is written out where a claim uses it.
package derivation
