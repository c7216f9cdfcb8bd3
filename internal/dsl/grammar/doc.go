// Package grammar turns the text of a model into statements. It is lax: what a name means, and whether a
// statement makes sense, is for package resolve to say. So dS/dt is only a quotient here, and S(0) only a call.
//
// The readers of this language paste formulas from papers and from other programs, and should learn of all their
// slips in one run. The work is arranged for that:
//
//  1. The scanner (lexer.go) cuts the text into tokens, and gives a printer's signs their plain spelling.
//  2. The splitter (split.go) cuts the tokens into statements. Each is parsed by itself, so one that is faulty
//     does not affect the next.
//  3. keyword.go decides from its place whether a word such as "infected" opens a statement. None is reserved.
//  4. notation.go and lists.go rewrite the notations of textbooks, MATLAB and SymPy into the language's own.
//  5. The parser generator participle reads the frame of the statement (statement.go). It knows neither precedence
//     nor a limit on depth, so expressions are read by precedence climbing (expr.go).
//  6. If that fails, explain.go and check.go say what was probably meant. If it succeeds, misread.go looks for
//     numbers that copying has garbled.
//
// Start at [Parse]. tree.go has the result, and flag.go the entry points for the values of flags.
package grammar
