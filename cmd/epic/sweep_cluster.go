package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"epic/internal/analysis/sweep"
	"epic/internal/analysis/sweep/parts"
	"epic/internal/slurm"
)

// clusterFlags divide a sweep among machines.
type clusterFlags struct {
	shard, slurm, join, parts string
	sbatch                    []string // what follows --
}

func (f *clusterFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.slurm, "slurm", "", "submit `N` parts as a Slurm job array, wait, and join them")
	flags.StringVar(&f.shard, "shard", "", "compute only part I of N, given as `I/N` from 1/N to N/N")
	flags.StringVar(&f.parts, "parts", "", "keep the parts in `FOLDER` (default with --slurm: MODEL.parts)")
	flags.StringVar(&f.join, "join", "", "join the `N` parts that --shard has left in --parts")
}

// splitArgs checks that the flags go together, keeps sbatch's options, and returns the model's files.
func (f *clusterFlags) splitArgs(cmd *cobra.Command, args []string) ([]string, error) {
	switch ways := slices.DeleteFunc([]string{f.shard, f.slurm, f.join}, func(text string) bool { return text == "" }); {
	case len(ways) > 1:
		return nil, errors.New("give only one of --slurm, --shard and --join")
	case len(ways) == 0 && f.parts != "":
		return nil, errors.New("--parts needs --slurm, --shard or --join")
	case f.join != "" && f.parts == "":
		return nil, errors.New("--join needs the folder of the parts, as --parts FOLDER")
	case f.slurm == "":
		return args, nil
	}
	if dash := cmd.ArgsLenAtDash(); dash >= 0 {
		args, f.sbatch = args[:dash], args[dash:]
	}
	return args, slurm.Check(f.sbatch)
}

// runShard computes one part: into the folder of parts if there is one, and otherwise as a table.
func (f *sweepFlags) runShard(ctx context.Context, job *sweepJob, o *sweepOutputs) error {
	first, second, _ := strings.Cut(f.shard, "/")
	part, badPart := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	switch {
	case badPart != nil || badCount != nil || part < 1 || part > count || count > sweep.MaxParts:
		return fmt.Errorf("--shard %s: write I/N, where I is from 1 to N and N is at most %d, as in 3/10", f.shard, sweep.MaxParts)
	case o.picture != nil || o.ranker != nil:
		return errors.New("a figure or --prcc needs all the rows, so ask for it with --join or --slurm, and not with --shard")
	case f.parts != "" && f.outputs != nil:
		return errors.New("with --parts, a shard writes no table; give -o to --join")
	}
	span := job.Design.Part(part, count)
	if f.parts == "" {
		return o.write(ctx, span, job.producer(ctx, span))
	}
	folder, err := parts.Folder{Path: f.parts, Count: count, Identity: job.identity(), Inputs: o.inputs}.Claim()
	if err != nil {
		return err
	}
	if folder.Has(part) {
		o.note("%s is already done", folder.File(part))
		return nil
	}
	return folder.Write(ctx, part, job.producer(ctx, span))
}

// runParts joins the parts, after Slurm has computed the missing ones if it may.
func (f *sweepFlags) runParts(cmd *cobra.Command, job *sweepJob, o *sweepOutputs, paths []string) error {
	ctx, flag := cmd.Context(), "--join"
	if f.slurm != "" {
		flag = "--slurm"
	}
	count, err := wholeFlag(o.program, flag, f.slurm+f.join, 1, sweep.MaxParts)
	if err != nil {
		return err
	}
	model := filepath.Base(paths[0])
	place := cmp.Or(f.parts, strings.TrimSuffix(model, filepath.Ext(model))+".parts")
	wanted := parts.Folder{Path: place, Count: int(count), Identity: job.identity(), Inputs: o.inputs}
	folder := wanted.Locate()
	missing, err := folder.Missing(ctx, folder.All())
	if err != nil {
		return err
	}
	if missing != nil && f.slurm == "" {
		return &exitError{exitUnfinished, fmt.Errorf("%s lacks %s of this sweep; compute each with --shard I/%d",
			place, spellParts(missing), count)}
	}
	if missing != nil {
		if folder, err = wanted.Claim(); err != nil {
			return err
		}
	}
	// The folder and its parts are inputs of the join, so the outputs are checked once more.
	for _, part := range folder.All() {
		o.inputs = append(o.inputs, folder.File(part))
	}
	if err := o.check(); err != nil {
		return err
	}
	if missing != nil {
		if err := f.computeOnCluster(cmd, o.app, job, folder, missing); err != nil {
			return err
		}
	} else if f.slurm != "" {
		o.note("all %d parts are already in %s", count, folder.Path)
	}
	return o.write(ctx, sweep.Span{To: job.Design.Rows()}, func(c sweep.Consumer) error { return folder.Join(ctx, c) })
}

func spellParts(numbers []int) string {
	if len(numbers) == 1 {
		return "part " + slurm.Ranges(numbers)
	}
	return "parts " + slurm.Ranges(numbers)
}
