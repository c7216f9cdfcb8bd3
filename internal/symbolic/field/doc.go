// Package field joins expressions to polynomials. It turns an expression into a quotient of
// polynomials in symbols, knows what each symbol stands for, and writes a quotient back as a
// person would. The name is that of the field of rational functions in those symbols.
//
// A symbol is plain, or stands for something: an abbreviation such as k1 for mu + gamma, a root of a
// quadratic, or a function such as exp that algebra cannot look into. Arithmetic treats all of them as
// independent, which keeps formulas short. Whatever it finds is then true, but it may miss that a
// formula such as k1 - mu - gamma is zero: ask [Field.IsZero].
//
// Start reading at field.go, and then follow a formula on its way:
//
//   - In: read.go reads an expression, with the normal forms of function.go and radical.go.
//   - Questions: expand.go decides whether it is zero, sign.go bounds its sign, and sample.go
//     evaluates it in floating point.
//   - Out: tidy.go finds the best use of abbreviations, write.go chooses a short form, and glossary.go
//     names the abbreviations that a reader will see.
package field
