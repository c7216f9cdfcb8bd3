package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"epic/examples"
)

func examplesCommand(a *app) *cobra.Command {
	var output string
	var force bool
	cmd := &cobra.Command{
		Use:   "examples [NAME]",
		Short: "List the built-in examples, or write one out",
		Example: `  epic examples
  epic examples mrsa -o mrsa.epi
  epic analyze mrsa.epi`,
		Args: func(cmd *cobra.Command, args []string) error {
			if err := checkExampleArgs(args, output, a.set); err != nil {
				return usageError(cmd, err)
			}
			return nil
		},
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
			return exampleFiles(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 {
				return a.write(cmd.Context(), stdoutPath, listExamples)
			}
			text, err := readExample(args[0])
			if err != nil {
				return err
			}
			return a.writeStarter(cmd.Context(), output, text, force)
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "", "write the example to `FILE`")
	cmd.Flags().BoolVar(&force, "force", false, "replace the file of -o even if it holds something else")
	return cmd
}

func checkExampleArgs(names []string, output string, settings []string) error {
	switch {
	case len(names) > 1:
		return errors.New("examples writes one example at a time")
	case len(names) == 0 && !isStdout(output):
		return errors.New("-o needs the name of an example to write")
	case len(settings) > 0:
		return errors.New("examples writes a file as it is; give --set to the command that reads it")
	}
	return nil
}

// exampleFiles returns the files in alphabetical order, after those that the manual starts with.
func exampleFiles() []string {
	files, _ := fs.Glob(examples.FS, "*") // fails only on a bad pattern
	rank := func(file string) int {
		if strings.HasPrefix(file, "mrsa") {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(files, func(a, b string) int { return cmp.Compare(rank(a), rank(b)) })
	return files
}

// listExamples writes the name of each example, with the first line of its file as a summary.
func listExamples(w io.Writer) error {
	files, width := exampleFiles(), 0
	for _, file := range files {
		width = max(width, len(strings.TrimSuffix(file, ".epi")))
	}
	for _, file := range files {
		text, err := examples.FS.ReadFile(file)
		if err != nil {
			return err
		}
		first, _, _ := strings.Cut(string(text), "\n")
		summary, isComment := strings.CutPrefix(strings.TrimSpace(first), "# ")
		if !isComment {
			summary = "Data: " + summary
		}
		fmt.Fprintf(w, "%-*s  %s\n", width, strings.TrimSuffix(file, ".epi"), summary)
	}
	fmt.Fprintln(w, "\nWrite one out with: epic examples mrsa -o mrsa.epi")
	return nil
}

// readExample returns the contents of an example, or an error that suggests those with a similar name.
func readExample(name string) ([]byte, error) {
	var similar []string
	stem := strings.ToLower(strings.TrimPrefix(name, "examples/"))
	for _, file := range exampleFiles() {
		if file == stem || file == stem+".epi" {
			return examples.FS.ReadFile(file)
		}
		if stem != "" && strings.Contains(file, stem) {
			similar = append(similar, strings.TrimSuffix(file, ".epi"))
		}
	}
	if similar != nil {
		return nil, fmt.Errorf("there is no example %q; did you mean %s?", name, strings.Join(similar, " or "))
	}
	return nil, fmt.Errorf("there is no example %q; 'epic examples' lists them", name)
}
