// Package tutor explains why a claim is wrong, and gives the right answer where there is one.
//
// It is called after a claim has been refuted, and never changes a verdict. For each form of claim it
// works out the right side by algebra, and writes it in the author's own definitions (shorthand.go).
// It then looks for the slip: it tries the usual small changes to what was claimed, and names one only
// if it makes the claim right (slip.go, edit.go). All of this is optional, so a step that runs out of
// work is left out, and the lesson is what was said until then.
//
// Start reading at [Explain], which hands each form to its file: equation.go, matrix.go,
// eigenvalues.go and condition.go. [Changes] lists the slips that may lie in the model itself.
package tutor
