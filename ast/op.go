package ast

// The order of the constants below matters: IsFunction, IsComparison and IsCondition test for ranges of them.
// What each operator does to numbers is in the table of internal/operator.

// An Op says what kind of node an expression is. Its numeric value is not stable.
type Op uint8

// The kinds of node. Arguments are listed where they are not obvious.
const (
	OpNumber  Op = iota // an exact rational
	OpName              // a compartment, parameter or definition
	OpTime              // t
	OpPi                // the circle's constant
	OpInitial           // Name(0), the initial value of a compartment
	OpDelay             // Name(t - lag); the argument is the lag

	OpNeg
	OpAdd
	OpSub
	OpMul
	OpDiv
	OpPow

	OpExp
	OpLn
	OpLog10
	OpSqrt
	OpAbs
	OpMin // two or more arguments
	OpMax // two or more arguments
	OpFloor
	OpCeil
	OpMod // a - b*floor(a/b)
	OpSin
	OpCos
	OpTan
	OpAsin
	OpAcos
	OpAtan
	OpSinh
	OpCosh
	OpTanh
	OpSech
	OpIf // condition, then, else

	OpTrue
	OpFalse
	OpEq
	OpNe
	OpLt
	OpLe
	OpGt
	OpGe
	OpAnd // two arguments; a chain such as 0 < x < 1 is a conjunction
	OpOr
	OpNot

	// The rest stand only in claims and in questions about a model, never in its equations.

	OpRate  // dName/dt, of a compartment or a definition
	OpDiff  // diff(e, x); x is an OpName or OpTime
	OpList  // [a, b]; a matrix is a list of lists
	OpAbout // e ~ number, equal when rounded to the digits written
	OpIff
	OpWord // a word such as stable, jacobian, charpoly(z) or peak(e), by Name
)

var spellings = [...]string{
	OpTime: "t", OpPi: "pi",
	OpNeg: "-", OpAdd: "+", OpSub: "-", OpMul: "*", OpDiv: "/", OpPow: "^",
	OpExp: "exp", OpLn: "ln", OpLog10: "log10", OpSqrt: "sqrt", OpAbs: "abs",
	OpMin: "min", OpMax: "max", OpFloor: "floor", OpCeil: "ceil", OpMod: "mod",
	OpSin: "sin", OpCos: "cos", OpTan: "tan", OpAsin: "asin", OpAcos: "acos", OpAtan: "atan",
	OpSinh: "sinh", OpCosh: "cosh", OpTanh: "tanh", OpSech: "sech", OpIf: "if",
	OpTrue: "true", OpFalse: "false",
	OpEq: "=", OpNe: "!=", OpLt: "<", OpLe: "<=", OpGt: ">", OpGe: ">=",
	OpAnd: "and", OpOr: "or", OpNot: "not",
	OpDiff: "diff", OpAbout: "~", OpIff: "iff", OpWord: "",
}

// String returns the operator or function as the model language spells it, or
// "" for a node that is spelled by its contents.
func (op Op) String() string { return spellings[op] }

// IsFunction reports whether op is a built-in function, such as exp or if.
func (op Op) IsFunction() bool { return OpExp <= op && op <= OpIf }

// IsComparison reports whether op is one of = != < <= > >=.
func (op Op) IsComparison() bool { return OpEq <= op && op <= OpGe }

// IsCondition reports whether op yields a truth value. An OpWord may or may not.
func (op Op) IsCondition() bool {
	return OpTrue <= op && op <= OpNot || op == OpAbout || op == OpIff
}
