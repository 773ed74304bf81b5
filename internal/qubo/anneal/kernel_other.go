//go:build !amd64

package anneal

func vectorKernels() []kernel { return nil }
