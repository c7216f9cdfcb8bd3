//go:build !unix

package slurm

import (
	"os"
	"os/exec"
)

// Slurm runs only on Unix, so these need only compile.

func shieldFromTerminal(*exec.Cmd) {}
func tryLock(*os.File) bool        { return true }
func unlock(*os.File)              {}
