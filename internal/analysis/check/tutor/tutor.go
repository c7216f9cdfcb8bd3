package tutor

import (
	"epic/ast"
	"epic/internal/analysis/check/decide"
	"epic/internal/analysis/check/meaning"
)

// Explain says why a part of a claim fails at a witness.
func Explain(scope *meaning.Scope, part *ast.Expr, witness *decide.Witness) Lesson { return Lesson{} }
