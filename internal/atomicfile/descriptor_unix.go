//go:build unix

package atomicfile

import (
	"os"

	"golang.org/x/sys/unix"
)

// duplicate returns a file that shares its position with an open descriptor, and can be closed apart from it.
func duplicate(descriptor int, name string) (*os.File, error) {
	copied, err := unix.FcntlInt(uintptr(descriptor), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(copied), name), nil
}
