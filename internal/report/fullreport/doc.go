// Package fullreport puts together the report to hand in: the model, its analysis, its figures and the verdicts on its
// claims.
//
// The analysis and the verdicts are worded by their own packages. This one adds what a reader without the model's file
// needs: the equations (model.go), the values (values.go) and the figures with their captions (figures.go). The result
// is a document, which package publish writes in any format. Start with [Document].
package fullreport
