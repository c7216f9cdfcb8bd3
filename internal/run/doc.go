// Package run holds epic's use cases, so that every front end gives the same answers and the same
// messages. The command line is one front end; a web page can call the same functions on files in memory.
//
// Each use case is a function from a context, an [io/fs.FS] and a request to a result:
//
//	analyze     [Analyze], and [Report] for the typeset report
//	check       [Check], [CheckEach] and [Template]
//	simulate    [Simulate]
//	plot        [PlotTime], [PlotPhase] and [PlotFlow]
//	bifurcate   [Bifurcate]
//	sweep       [Sweep]
//	fit         [Fit]
//	convert     [Convert]
//
// A request holds what the user typed. Its numbers are texts, because each may be an expression in the
// model's names, such as 10*tau, and an empty text asks for the default. Messages name a field by its
// flag on the command line.
//
// A result is data, with a method for each format in which it can be written. The rows of a simulation
// or a sweep may not fit in memory, so those two functions return a plan that has been checked, whose
// Stream method does the work and writes the rows as they come.
//
// Nothing here touches the operating system's files or terminal. Each file is read once, through the
// FS, and notes and warnings go to the request's [Listener].
//
// Start with model.go, which reads the model for every use case, and then with the shortest of them,
// convert.go. The reading of numbers is in numbers.go.
package run
