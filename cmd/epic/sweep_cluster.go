package main

// This file divides a sweep among machines. With --shard and --parts, a machine computes one part into a
// shared folder. With --join, the parts become the outputs that a single run would have written, and --slurm
// does both.

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"epic/internal/run"
	"epic/internal/slurm"
	"epic/internal/slurm/parts"
)

// clusterFlags divide a sweep among machines.
type clusterFlags struct {
	shard, slurm, join, parts string
	sbatch                    []string // what follows --
}

func (f *clusterFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.slurm, "slurm", "", "submit `N` parts as a Slurm job array, wait, and join them")
	flags.StringVar(&f.shard, "shard", "", "compute only part I of N, given as `I/N` from 1/N to N/N")
	flags.StringVar(&f.parts, "parts", "", "keep the parts in `FOLDER` (default with --slurm: MODEL.parts)")
	flags.StringVar(&f.join, "join", "", "join the `N` parts that --shard has left in --parts")
}

// splitArgs checks that the flags go together, keeps sbatch's options, and returns the model's files.
func (f *clusterFlags) splitArgs(cmd *cobra.Command, args []string) ([]string, error) {
	ways := slices.DeleteFunc([]string{f.shard, f.slurm, f.join}, func(text string) bool { return text == "" })
	switch {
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

// partsFolder describes the folder for the parts of a plan. Another version of epic might compute other
// rows, so it does not share them.
func partsFolder(a *app, plan *run.SweepPlan, path string, count int) parts.Folder {
	return parts.Folder{Path: path, Count: count, Identity: currentVersion() + "\n" + plan.Identity(), Inputs: a.inputs}
}

// storeShard computes one part into the folder of parts, unless it is already there.
func (f *sweepFlags) storeShard(ctx context.Context, a *app, plan *run.SweepPlan) error {
	if len(f.outputs) > 0 {
		return errors.New("with --parts, a shard writes no table; give -o to --join")
	}
	folder, err := partsFolder(a, plan, f.cluster.parts, plan.Shard.Count).Claim()
	if err != nil {
		return err
	}
	if folder.Has(plan.Shard.Part) {
		a.notef("%s is already done", folder.File(plan.Shard.Part))
		return nil
	}
	return folder.Write(ctx, plan.Shard.Part, plan.Compute)
}

// joinParts joins the parts, after Slurm has computed the missing ones if it may.
func (f *clusterFlags) joinParts(cmd *cobra.Command, a *app, plan *run.SweepPlan, outputs *sweepOutputs) error {
	ctx := cmd.Context()
	folder, missing, err := f.findParts(ctx, a, plan)
	if err != nil {
		return err
	}
	// The parts are inputs of the join, so the outputs are checked once more.
	for _, part := range folder.All() {
		a.inputs = append(a.inputs, folder.File(part))
	}
	if err := outputs.check(a); err != nil {
		return err
	}
	switch {
	case len(missing) > 0:
		if err := f.computeOnCluster(cmd, a, plan, folder, missing); err != nil {
			return err
		}
	case f.slurm != "":
		a.notef("all %d parts are already in %s", folder.Count, folder.Path)
	}
	return outputs.write(ctx, a, plan, folder.Join)
}

// findParts returns the folder of the sweep and the parts that it lacks. If it lacks any, that is an error
// for --join, whereas --slurm claims the folder for writing.
func (f *clusterFlags) findParts(
	ctx context.Context, a *app, plan *run.SweepPlan,
) (folder parts.Folder, missing []int, err error) {
	flag, text := "--join", f.join
	if f.slurm != "" {
		flag, text = "--slurm", f.slurm
	}
	count, err := plan.ReadPartCount(flag, text)
	if err != nil {
		return folder, nil, err
	}
	model := filepath.Base(a.models[0])
	path := cmp.Or(f.parts, strings.TrimSuffix(model, filepath.Ext(model))+".parts")
	wanted := partsFolder(a, plan, path, count)
	folder = wanted.Locate()
	missing, err = folder.Missing(ctx, folder.All())
	if err != nil || len(missing) == 0 {
		return folder, nil, err
	}
	if f.slurm == "" {
		err := fmt.Errorf("%s lacks %s of this sweep; compute each with --shard I/%d", path, spellParts(missing), count)
		return folder, nil, &exitError{exitUnfinished, err}
	}
	folder, err = wanted.Claim()
	return folder, missing, err
}

func spellParts(numbers []int) string {
	if len(numbers) == 1 {
		return "part " + slurm.Ranges(numbers)
	}
	return "parts " + slurm.Ranges(numbers)
}
