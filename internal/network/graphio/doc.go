// Package graphio reads graph files. The content chooses the format, never the file's name.
package graphio
