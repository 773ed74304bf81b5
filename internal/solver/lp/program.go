// Package lp solves linear programs whose coefficients are +1 and −1, in floating point. Nothing
// that it returns is trusted: its callers turn multipliers into bounds in exact arithmetic.
package lp

// Program is: minimise Cost·x, with Rows·x ≥ Least and 0 ≤ x ≤ 1. Rows that are Equal hold with equality.
type Program struct {
	Rows        Matrix
	Cost, Least []float64
	Equal       []bool
}

// Point is where a method starts, and where it has got to. Rows and columns may come and go
// between two calls.
type Point struct {
	// X has a value for each column, and Y a multiplier for each row.
	X, Y []float64
	// Weight trades PDHG's primal step against its dual one. It has the unit of cost.
	Weight float64
	// Columns and Rows are the simplex method's basis. It is only a hint, and need not be square.
	Columns, Rows []Status
}

// Status says whether a column, or a row's slack, is basic. It is zero if not, and otherwise the
// squared norm of the variable's row in the inverse of the basis.
type Status float32

// Basic is the status of a basic variable whose norm is not known.
const Basic Status = 1
