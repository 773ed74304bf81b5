package cli

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/api/v1alpha1"
	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/operator/manifest"
	"github.com/steiner-operator/steiner/internal/pipeline"
)

// problem is what a file and the flags ask together.
type problem struct {
	// resource is the file's SteinerProblem, or an empty one, with the flags applied.
	resource *v1alpha1.SteinerProblem
	network  *graph.Network
	instance *graph.Instance
	options  pipeline.Options
	warnings []string
	// began is when the input was there to be read, which starts the clock of a time limit.
	began time.Time
}

// overhead returns what a time limit loses outside the search: the reading so far, and the printing to come.
func (p *problem) overhead() time.Duration {
	const printingAnEdge = 2 * time.Microsecond
	return time.Since(p.began) + printingAnEdge*time.Duration(len(p.instance.Terminals))
}

// problemFlags put a question to a graph file, or override a manifest's.
type problemFlags struct {
	root, cost string
	terminals  []string
	spanning   bool
	maxDepth   depthRange

	// ranges lets --max-depth be a range. The instance then has its greatest depth.
	ranges bool
	// treeWillDo lets a solved resource's tree stand in for a graph that is not in the file.
	treeWillDo bool
}

func (f *problemFlags) add(command *cobra.Command) {
	flags := command.Flags()
	flags.StringVar(&f.root, "root", "", "the vertex that hops are counted from (default: the file's root, else its first terminal)")
	flags.StringSliceVar(&f.terminals, "terminals", nil, "the vertices to reach, as a,b,c (default: the file's)")
	flags.BoolVar(&f.spanning, "spanning", false, "reach every vertex")
	usage := "the most hops from the root to any vertex of the tree, or none (default: no limit)"
	if f.ranges {
		usage += "; a range such as 3..8 compares them"
	}
	flags.Var(&f.maxDepth, "max-depth", usage)
	flags.StringVar(&f.cost, "cost", "", "the column or attribute with the costs, or hops, or geo for great-circle kilometres")
}

func (f *problemFlags) isRange() bool { return f.maxDepth.least != f.maxDepth.most }

// load reads a manifest or a graph file. Every error is bad input.
func (f *problemFlags) load(command *cobra.Command, path string) (*problem, error) {
	if f.isRange() && !f.ranges {
		return nil, badInput(errors.New("only steiner solve takes a range for --max-depth"))
	}
	name, data, err := readBytes(command, path)
	if err != nil {
		return nil, badInput(err)
	}
	began := time.Now()
	file, err := f.open(command, name, data)
	if err != nil {
		return nil, badInput(err)
	}
	spec := &file.Problem.Spec
	f.apply(command, spec)
	p := &problem{resource: file.Problem, options: manifest.Options(spec.Solver), began: began}
	if p.network, err = manifest.Network(spec, file.GraphName, file.Graph, limits.Local); err != nil {
		return nil, badInput(err)
	}
	if p.instance, p.warnings, err = p.network.Instance(manifest.Question(spec)); err != nil {
		return nil, badInput(err)
	}
	p.warnings = slices.Concat(p.network.Warnings, p.warnings)
	warn(command, p.warnings)
	return p, nil
}

func (f *problemFlags) open(command *cobra.Command, name string, data []byte) (*manifest.File, error) {
	data, err := plainText(name, data)
	if err != nil {
		return nil, err
	}
	if !manifest.Is(data) {
		return &manifest.File{Problem: &v1alpha1.SteinerProblem{}, GraphName: name, Graph: data}, nil
	}
	file, err := manifest.Decode(data)
	if err != nil && f.treeWillDo && file != nil && len(file.Problem.Status.Tree) > 0 {
		warn(command, []string{"the graph's ConfigMap is not in the input, so only the tree is drawn"})
		useTreeAsGraph(file.Problem)
		return file, nil
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return file, nil
}

// useTreeAsGraph takes the tree's leaves for the terminals, unless the spec says which they are.
func useTreeAsGraph(resource *v1alpha1.SteinerProblem) {
	spec, tree := &resource.Spec, resource.Status.Tree
	spec.Graph, spec.Root = v1alpha1.Graph{}, tree[0].From
	inner := map[v1alpha1.Vertex]bool{}
	for _, e := range tree {
		spec.Graph.Edges = append(spec.Graph.Edges, v1alpha1.Edge{From: e.From, To: e.To, Cost: e.Cost})
		inner[e.From] = true
	}
	if spec.Spanning || len(spec.Terminals) > 0 {
		return
	}
	for _, e := range tree {
		if !inner[e.To] {
			spec.Terminals = append(spec.Terminals, e.To)
		}
	}
}

func (f *problemFlags) apply(command *cobra.Command, spec *v1alpha1.SteinerProblemSpec) {
	override(command, "root", &spec.Root, v1alpha1.Vertex(f.root))
	override(command, "max-depth", &spec.MaxDepth, int32(f.maxDepth.most))
	override(command, "cost", &spec.Graph.Cost, f.cost)
	if f.spanning || len(f.terminals) > 0 {
		spec.Spanning, spec.Terminals = f.spanning, nil
		for _, t := range f.terminals {
			spec.Terminals = append(spec.Terminals, v1alpha1.Vertex(t))
		}
	}
}

// modelFlags choose the QUBO.
type modelFlags struct {
	formulation pipeline.Formulation
	presolve    bool
}

func (f *modelFlags) add(command *cobra.Command) {
	addChoice(command, &f.formulation, "formulation", "", "how to write the QUBO", pipeline.Formulations...)
	command.Flags().BoolVar(&f.presolve, "presolve", true, "remove arcs that bounds rule out (Tight only); turn off with --presolve=false")
}

func (f *modelFlags) apply(command *cobra.Command, o *pipeline.Options) {
	override(command, "formulation", &o.Formulation, f.formulation)
	override(command, "presolve", &o.Presolve, f.presolve)
}
