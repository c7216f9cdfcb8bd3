//go:build !unix

package atomicfile

import (
	"errors"
	"os"
)

// duplicate is never reached here, since only Unix gives its descriptors paths.
func duplicate(int, string) (*os.File, error) { return nil, errors.ErrUnsupported }
