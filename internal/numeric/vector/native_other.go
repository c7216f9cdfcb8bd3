//go:build !amd64 || purego

package vector

func nativeKernels() []Kernel { return nil }
