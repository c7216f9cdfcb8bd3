package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"epic/ast"
	"epic/internal/dsl"
	"epic/internal/phrase"
)

func convertCommand(a *app) *cobra.Command {
	var output string
	cmd := &cobra.Command{
		Use:   "convert IN…",
		Short: "Convert a model from SBML or to it",
		Long: `Convert SBML Level 2 or 3 to an .epi file, or a model to SBML Level 3 Version 2.
The extension of -o picks the format. Without -o, the format that was not read
goes to standard output.

Every other command reads SBML too, so convert it only to see or edit the model.`,
		Example: `  epic convert model.xml -o model.epi
  epic convert examples/sir.epi -o sir.xml`,
		Args:              needFiles(1, "a model file"),
		ValidArgsFunction: completeModels(),
		RunE: func(cmd *cobra.Command, paths []string) error {
			text, err := a.convert(paths, output)
			if err != nil {
				return err
			}
			return a.writeBytes(cmd.Context(), output, []byte(text))
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`: .epi, or .xml or .sbml for SBML")
	return cmd
}

func (a *app) convert(paths []string, output string) (string, error) {
	extension := extensionOf(output)
	toSBML := extension == ".xml" || extension == ".sbml"
	if !toSBML && extension != ".epi" && !isStdout(output) {
		return "", fmt.Errorf("the name %s does not say which format to write; end it in .epi, .xml or .sbml", output)
	}
	if err := checkOutput(output, paths); err != nil {
		return "", err
	}
	program, err := a.load(paths)
	if err != nil {
		return "", err
	}
	switch {
	case toSBML || isStdout(output) && program.Translation == "":
		text, err := program.SBML(strings.TrimSuffix(filepath.Base(paths[0]), filepath.Ext(paths[0])))
		if missing := missingValues(program.Model); err == nil && missing != "" {
			a.note("other tools cannot run this SBML until these have values: %s", missing)
		}
		return text, err
	case program.Translation != "" && len(paths) == 1 && len(a.set) == 0:
		return program.Translation, nil
	}
	return dsl.Format(program.Model), nil
}

// missingValues lists the first few parameters and initial values that the model does not give.
func missingValues(m *ast.Model) string {
	var names []string
	for _, p := range m.Parameters {
		if p.Value == nil {
			names = append(names, p.Name)
		}
	}
	for _, c := range m.Compartments {
		if c.Initial == nil {
			names = append(names, c.Name+"(0)")
		}
	}
	return phrase.List(names)
}
