package cli

import (
	"bytes"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/steiner-operator/steiner/internal/limits"
	"github.com/steiner-operator/steiner/internal/network/graphio"
)

// readFile returns a file's content, unpacked and as clean UTF-8, and its name for messages. "-" is standard input.
func readFile(command *cobra.Command, path string) (name string, data []byte, err error) {
	if name, data, err = readBytes(command, path); err == nil {
		data, err = plainText(name, data)
	}
	return name, data, err
}

func readBytes(command *cobra.Command, path string) (name string, data []byte, err error) {
	name, source := "standard input", command.InOrStdin()
	var content bytes.Buffer
	if path != "-" {
		file, err := os.Open(path)
		if err != nil {
			return "", nil, err
		}
		defer file.Close()
		name, source = path, file
		if info, err := file.Stat(); err == nil {
			content.Grow(int(min(info.Size(), limits.MaxFileBytes)) + bytes.MinRead)
		}
	}
	if _, err := content.ReadFrom(io.LimitReader(source, limits.MaxFileBytes+1)); err != nil {
		return "", nil, err
	}
	if content.Len() > limits.MaxFileBytes {
		return "", nil, fmt.Errorf("%s: larger than %d bytes", name, limits.MaxFileBytes)
	}
	return name, content.Bytes(), nil
}

func plainText(name string, data []byte) ([]byte, error) {
	data, err := graphio.Unpack(name, data, limits.MaxUnpackedBytes)
	if err != nil {
		return nil, err
	}
	return graphio.Text(name, data)
}
