package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

// These mirror the types site, step and generators in internal/qubo/anneal.
const (
	replicas = 64

	siteBias     = 0
	siteSelf     = 8
	siteReadFrom = 16
	siteReadTo   = 20
	sitePushFrom = 24
	sitePushTo   = 28
	siteSize     = 32

	stepLimit   = 0
	stepRefused = 8
	stepShift   = 16
	stepScale   = 24
	stepSize    = 32

	generatorsS0 = 0
	generatorsS1 = 256
)

// width is the size of a lane in bytes.
type width int

const (
	narrow width = 4
	wide   width = 8
)

func (w width) rowSize() int { return replicas * int(w) }

// pick chooses the 32-bit or the 64-bit form of something.
func pick[T any](w width, forNarrow, forWide T) T {
	if w == narrow {
		return forNarrow
	}
	return forWide
}

// constants are vectors in read-only memory, long enough for every kernel.
type constants struct {
	// The terms of logUniform.
	drawMask, drawHalf, mantissaMask, cubicBase, cubicSlope, logBias Mem
	// one is 1 in every 32-bit lane.
	one Mem
	// narrowBits has 1<<r in lane r of 32; wideBits has it in lane r of 64.
	narrowBits, wideBits Mem
}

func declareConstants() constants {
	repeat := func(name string, value U32) Mem {
		vector := GLOBL(name, RODATA|NOPTR)
		for i := range 8 {
			DATA(8*i, U64(value)<<32|U64(value))
		}
		return vector
	}
	c := constants{
		drawMask:     repeat("drawMask", 0x7fffff00),
		drawHalf:     repeat("drawHalf", 0x80),
		mantissaMask: repeat("mantissaMask", 0xffff),
		cubicBase:    repeat("cubicBase", 27713),
		cubicSlope:   repeat("cubicSlope", 10435),
		logBias:      repeat("logBias", (127+31)<<16),
		one:          repeat("one", 1),
	}
	c.narrowBits = GLOBL("narrowBits", RODATA|NOPTR)
	for r := range 32 {
		DATA(4*r, U32(1)<<r)
	}
	c.wideBits = GLOBL("wideBits", RODATA|NOPTR)
	for r := range 64 {
		DATA(8*r, U64(1)<<r)
	}
	return c
}
