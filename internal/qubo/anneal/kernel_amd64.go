package anneal

import "golang.org/x/sys/cpu"

func vectorKernels() []kernel {
	var kernels []kernel
	if cpu.X86.HasAVX512F && cpu.X86.HasAVX512BW && cpu.X86.HasAVX512DQ {
		kernels = append(kernels, kernel{"avx512", sweepAVX512Narrow, sweepAVX512Wide})
	}
	if cpu.X86.HasAVX2 {
		kernels = append(kernels, kernel{"avx2", sweepAVX2Narrow, sweepAVX2Wide})
	}
	return kernels
}

//go:noescape
func sweepAVX512Narrow(sites []site, state []uint64, reads, targets []uint32, weights []int64,
	rows []row[int32], random *generators, steps []step)

//go:noescape
func sweepAVX512Wide(sites []site, state []uint64, reads, targets []uint32, weights []int64,
	rows []row[int64], random *generators, steps []step)

//go:noescape
func sweepAVX2Narrow(sites []site, state []uint64, reads, targets []uint32, weights []int64,
	rows []row[int32], random *generators, steps []step)

//go:noescape
func sweepAVX2Wide(sites []site, state []uint64, reads, targets []uint32, weights []int64,
	rows []row[int64], random *generators, steps []step)
