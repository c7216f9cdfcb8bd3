// Package slurm submits a job array to the Slurm workload manager and waits for it, through the commands
// sbatch, squeue and scancel. It knows nothing of what the tasks compute.
//
// A job outlives the process that submitted it, and must not be submitted twice. So its number is kept in a
// file, a [Record], by which a later run finds a job that still lives and waits for that one instead.
//
// Start with record.go, which submits an [Array], and go on to job.go, which follows it.
package slurm
