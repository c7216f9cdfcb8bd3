// Package vector does the same arithmetic in many lanes at once, so that a sweep can make 64 runs for little more
// than the price of a few.
//
// A [Builder] records a [Tape] for a machine with one accumulator, and a [Memory] plays it with a [Kernel]. On
// amd64 the kernels are threaded code in assembly. They keep the accumulator in eight vector registers from one
// operation to the next, so a sum of products touches memory only for its operands. Every kernel rounds each
// operation, without fused multiply-add, so all of them give the same bits.
//
// A [Binding] records a compiled program. An operator that no kernel has is computed lane by lane, with its value
// from the table of package operator, so a new function of the language needs nothing here.
//
// Start with vector.go for the operations, and portable.go for what each of them does.
package vector
