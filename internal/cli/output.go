package cli

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/network/render"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
)

// output is a value of -o.
type output string

const (
	outputText output = "text"
	outputJSON output = "json"
	outputYAML output = "yaml"
	outputCSV  output = "csv"
	outputDOT  output = "dot"
	outputSVG  output = "svg"
)

func writeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// isData reports whether the output is a status, for programs to read.
func (o output) isData() bool { return o == outputJSON || o == outputYAML }

func (o output) writeData(w io.Writer, value any) error {
	if o == outputYAML {
		return manifest.WriteYAML(w, value)
	}
	return writeJSON(w, value)
}

// writeSolution writes a problem's tree in any output.
func (o output) writeSolution(w io.Writer, p *problem, tree graph.Tree, s v1alpha1.Solution) error {
	picture := render.Picture{
		Instance: p.instance, Tree: tree, Positions: p.network.Positions, Geographic: p.network.Geographic,
		Caption: fmt.Sprintf("Cost %s, %s", p.instance.Format(tree.Cost()), quality(s)),
	}
	switch o {
	case outputJSON, outputYAML:
		return o.writeData(w, status{Phase: v1alpha1.PhaseSolved, Solution: s, Warnings: p.warnings})
	case outputCSV:
		return render.CSV(w, p.instance, tree)
	case outputDOT:
		return render.DOT(w, picture)
	case outputSVG:
		return render.SVG(w, picture)
	}
	return writeTree(w, p.instance, tree, s)
}

// status is the part of a SteinerProblem's status that means something without a cluster.
type status struct {
	// MaxDepth tells the statuses of a range apart.
	MaxDepth          int            `json:"maxDepth,omitempty"`
	Phase             v1alpha1.Phase `json:"phase"`
	v1alpha1.Solution `json:",inline"`
	Warnings          []string `json:"warnings,omitempty"`
}

func quality(s v1alpha1.Solution) string {
	text := "optimal"
	if !s.Optimal {
		text = fmt.Sprintf("lower bound %s, gap %s", s.LowerBound, s.Gap)
	}
	if s.QPU != nil && s.QPU.Emulated {
		text += ", emulated QPU"
	}
	return text
}

// writeTree draws a tree for people, and then says how good it is.
func writeTree(w io.Writer, in *graph.Instance, tree graph.Tree, s v1alpha1.Solution) error {
	p := treePrinter{out: bufio.NewWriter(w), instance: in, required: in.Required(), children: make([]graph.Tree, in.Vertices())}
	for _, arc := range tree {
		p.children[arc.From] = append(p.children[arc.From], arc)
	}
	fmt.Fprintf(p.out, "%s (root)\n", printable(in.Names[in.Root]))
	p.subtree(in.Root, "")

	depth := strconv.Itoa(tree.Depth())
	if in.Limited() {
		depth += " of at most " + strconv.Itoa(in.MaxDepth)
	}
	fmt.Fprintf(p.out, "\ncost %s (%s)\nedges %d, depth %s, found by %s\n", s.Cost, quality(s), len(tree), depth, s.FoundBy)
	if q, samples := s.QUBO, s.Samples; samples != nil {
		fmt.Fprintf(p.out, "%s QUBO: variables %d, couplers %d, offset %s, energy %s\n", q.Formulation, q.Variables, q.Couplers, q.Offset, s.BestEnergy)
		fmt.Fprintf(p.out, "sampler: reads %d, feasible %d, hits %d, its own best energy %s\n", samples.Reads, samples.Feasible, samples.Hits, samples.BestEnergy)
	}
	writeQPU(p.out, s)
	return p.out.Flush()
}

func writeQPU(out *bufio.Writer, s v1alpha1.Solution) {
	q := s.QPU
	if q == nil {
		return
	}
	if s.Embedding != nil && q.AccessTime != nil {
		kind := "QPU"
		if q.Emulated {
			kind = "emulated QPU"
		}
		fmt.Fprintf(out, "%s %s: qubits %d, longest chain %d, broken chain fraction %s, access time %s\n",
			kind, printable(q.Solver), s.Embedding.Qubits, s.Embedding.MaxChain, q.BrokenChainFraction, q.AccessTime.Duration)
	}
	if q.Fallback != nil {
		fmt.Fprintf(out, "CPUs answered in place of the QPU: %s\n", printable(q.Fallback.Message))
	}
}

type treePrinter struct {
	out      *bufio.Writer
	instance *graph.Instance
	required []bool
	children []graph.Tree
}

// maxIndent keeps the output of a very deep tree linear in its size.
const maxIndent = 64

func (p treePrinter) subtree(v graph.Vertex, indent string) {
	for i, arc := range p.children[v] {
		branch, below := "├── ", "│   "
		if i == len(p.children[v])-1 {
			branch, below = "└── ", "    "
		}
		notes := ""
		if !p.required[arc.To] {
			notes = ", relay"
		}
		if arc.Depth >= maxIndent {
			below, notes = "", notes+", under "+printable(p.instance.Names[v])
		}
		fmt.Fprintf(p.out, "%s%s%s (%s%s)\n", indent, branch, printable(p.instance.Names[arc.To]), p.instance.Format(arc.Cost), notes)
		p.subtree(arc.To, indent+below)
	}
}

// printable quotes a name that could break a line or steer a terminal.
func printable(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool { return !strconv.IsGraphic(r) }) {
		return strconv.Quote(name)
	}
	return name
}
