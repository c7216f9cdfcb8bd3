// Package analysisreport presents an analysis: as a document that reads like a textbook solution, and as JSON.
//
// It computes nothing about the model. [Document] has a function for each section, which words one part of the
// findings and is empty if there is nothing to say. Three rules hold throughout:
//
//   - An abbreviation is defined where a formula first uses it, so the sections are made in the order in which they
//     are read (abbreviations.go).
//   - Long lists and formulas are abridged, since [WriteJSON] gives them in full (brevity.go).
//   - If the disease-free states form a family, the text keeps the name R0 for a wholly susceptible population, and
//     calls the number that the analysis found Re (effective.go).
//
// Start with report.go, which lists the sections. The JSON is in the files named for it; docs/analysis.md has its keys.
package analysisreport
