// Package bifurcatereport presents the results of package bifurcate. It computes nothing about a model.
//
// A diagram over one parameter becomes a text (text.go), JSON (json.go) or a figure (figure.go). A map over
// two becomes the same three (plane.go, and json.go). All take the names of branches, points and regimes
// from words.go, so that they agree; start there.
package bifurcatereport
