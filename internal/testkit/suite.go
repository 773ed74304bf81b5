package testkit

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/steiner-operator/steiner/internal/network/graph"
	"github.com/steiner-operator/steiner/internal/network/graphio"
)

// Listed is a row of a table of problems. Its file has not been read, so Instance is nil.
type Listed struct {
	Known
	// File is as the table has it, and path is where that is.
	File, path string
	question   graph.Question
}

// ListSuite reads a table with the columns file and best, and optionally root, depth and proven.
// Without them the root is the file's, there is no hop limit, and best is the optimum.
// Names are like "b18/6", with the depth if there is one.
func ListSuite(path string) ([]Listed, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || !slices.Contains(rows[0], "file") || !slices.Contains(rows[0], "best") {
		return nil, fmt.Errorf("%s: the first line must name the columns file and best", path)
	}
	listed := make([]Listed, len(rows)-1)
	namesakes := map[string]int{}
	for i, row := range rows[1:] {
		cells := map[string]string{}
		for column, title := range rows[0] {
			cells[title] = row[column]
		}
		if listed[i], err = parseListed(filepath.Dir(path), cells); err != nil {
			return nil, fmt.Errorf("%s: line %d: %w", path, i+2, err)
		}
		namesakes[listed[i].Name]++
	}
	for i, l := range listed {
		if namesakes[l.Name] > 1 {
			listed[i].Name = filepath.Base(filepath.Dir(l.path)) + "/" + l.Name
		}
	}
	return listed, nil
}

func parseListed(dir string, cells map[string]string) (l Listed, err error) {
	l.File, l.path, l.question.Root = cells["file"], cells["file"], cells["root"]
	if !filepath.IsAbs(l.path) {
		l.path = filepath.Join(dir, l.path)
	}
	base := strings.TrimSuffix(filepath.Base(l.File), ".gz")
	l.Name, l.question.Spanning = strings.TrimSuffix(base, filepath.Ext(base)), filepath.Ext(base) == ".tsp"
	if depth := cells["depth"]; depth != "" {
		l.Name += "/" + depth
		if l.question.MaxDepth, err = strconv.Atoi(depth); err != nil {
			return l, fmt.Errorf("depth: %w", err)
		}
	}
	if l.Best, err = strconv.ParseInt(cells["best"], 10, 64); err != nil {
		return l, fmt.Errorf("best: %w", err)
	}
	if l.Proven, err = strconv.ParseBool(cmp.Or(cells["proven"], "true")); err != nil {
		return l, fmt.Errorf("proven: %w", err)
	}
	return l, nil
}

// Load reads the row's file.
func (l Listed) Load() (Known, error) {
	data, err := os.ReadFile(l.path)
	if err != nil {
		return Known{}, err
	}
	network, err := graphio.Read(l.File, data, graphio.Options{})
	if err != nil {
		return Known{}, err
	}
	l.Instance, _, err = network.Instance(l.question)
	return l.Known, err
}

// ReadSuite reads a table, as ListSuite does, and all the files that it lists.
func ReadSuite(path string) ([]Known, error) {
	listed, err := ListSuite(path)
	if err != nil {
		return nil, err
	}
	known := make([]Known, len(listed))
	for i, l := range listed {
		if known[i], err = l.Load(); err != nil {
			return nil, err
		}
	}
	return known, nil
}
