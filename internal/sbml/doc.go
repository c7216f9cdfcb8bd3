// Package sbml translates between SBML and the model language.
//
// [Translate] turns SBML Level 2 or 3 into the text of a model, which is then
// read like any other. So a command sees exactly the model that "epic convert"
// writes, under the same checks and limits. [Write] turns a model into SBML
// Level 3 Version 2.
//
// The meaning of each construct follows Hucka et al., "The Systems Biology
// Markup Language (SBML): Language Specification for Level 3 Version 2 Core".
// Whatever could change the mathematics and has no translation is refused.
package sbml

// The limits on an SBML file, beside those on any model.
const (
	maxElements = 1_000_000 // XML elements in a file
	maxDepth    = 1000      // elements, or calls of functions, within each other
	maxTerms    = 1_000_000 // numbers, names and operators, once functions are written out
	maxProblems = 1000      // reported
	maxEvents   = 1000

	// maxWork bounds the terms that are copied on the way, where each may count a few times.
	maxWork = 4 * maxTerms
)

const (
	coreNamespace   = "http://www.sbml.org/sbml/level3/version2/core"
	mathNamespace   = "http://www.w3.org/1998/Math/MathML"
	symbolNamespace = "http://www.sbml.org/sbml/symbols/"
	epicNamespace   = "urn:epic:sbml:1"
)
