//go:build unix

package slurm

import (
	"errors"
	"os"
	"os/exec"
	"syscall"
)

// shieldFromTerminal gives a command a session of its own. Ctrl-C goes to all the processes in the
// terminal's foreground, and would end sbatch between queueing a job and printing its number.
func shieldFromTerminal(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
}

// tryLock reports false if another process holds the file. A file system without locks lets all through.
func tryLock(file *os.File) bool {
	err := syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
	return !errors.Is(err, syscall.EWOULDBLOCK)
}

// unlock also frees the file from any process that has inherited it, which closing would not.
func unlock(file *os.File) {
	_ = syscall.Flock(int(file.Fd()), syscall.LOCK_UN)
}
