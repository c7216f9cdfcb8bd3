package checkreport

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"epic/ast"
)

// WriteTemplate writes a derivation with blanks. It rests on the compartments' names alone, so
// that it gives away neither the zeros of the Jacobian nor the number of equilibria.
func WriteTemplate(w io.Writer, m *ast.Model) error {
	var b strings.Builder
	names := m.CompartmentNames()
	point := strings.Join(names, " = ?, ") + " = ?"
	row := "[" + strings.Join(slices.Repeat([]string{"?"}, len(names)), ", ") + "]"
	of := "the rate"
	if m.Discrete {
		of = "the next value"
	}
	fmt.Fprintf(&b, `# Put your answer in place of each ?, and delete what you do not need. Then run
#     epic check MODEL THIS_FILE

# Each row holds the derivatives of %s of one compartment by %s.
claim jacobian = [
`, of, strings.Join(names, ", "))
	for i, name := range names {
		comma := ","
		if i == len(names)-1 {
			comma = " "
		}
		fmt.Fprintf(&b, "    %s%s    # %s\n", row, comma, name)
	}
	fmt.Fprintf(&b, `]

# Copy these lines for each equilibrium that you find, with a new name in place of P1.
point P1: %s
claim at P1: equilibrium
claim at P1: feasible iff ?
claim at P1: eigenvalues = %s
claim at P1 given feasible: stable iff ?

# Name all your points here, to claim that there are no others.
claim equilibria = [P1]
`, point, row)
	_, err := io.WriteString(w, b.String())
	return err
}
