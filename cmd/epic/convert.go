package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"epic/internal/run"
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
			return convert(cmd.Context(), a, paths, output)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write to `FILE`: .epi, or .xml or .sbml for SBML")
	return cmd
}

func convert(ctx context.Context, a *app, paths []string, output string) error {
	language, err := languageOf(output)
	if err != nil {
		return err
	}
	request := run.ConvertRequest{Input: a.input(paths), To: language}
	if err := checkOutput(output, a.inputs); err != nil {
		return err
	}
	text, err := run.Convert(ctx, disk{}, request)
	if err != nil {
		return err
	}
	return a.write(ctx, output, text.WriteText)
}

// languageOf returns the language that the name of an output asks for.
func languageOf(path string) (run.Language, error) {
	switch extension := extensionOf(path); {
	case isStdout(path):
		return run.OtherLanguage, nil
	case extension == ".epi":
		return run.Epi, nil
	case extension == ".xml" || extension == ".sbml":
		return run.SBML, nil
	}
	return 0, fmt.Errorf("the name %s does not say which format to write; end it in .epi, .xml or .sbml", path)
}
