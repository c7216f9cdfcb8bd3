// Package findings holds what "epic analyze" found out about a model, as plain data.
//
// It stands between the use case and the reports: run/analyze fills in an [Analysis], and the reports turn that
// into text, JSON and figures without knowing how it was computed. Nothing here does algebra or takes a budget;
// the few methods only compare what is stored.
//
// Two conventions run through all the types. A compartment is named by its index in the model. An error in a
// field called Gap does not mean that the result is wrong, but says why it may be incomplete.
//
// Start reading at [Analysis].
package findings
