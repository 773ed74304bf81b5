package released

import (
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var (
	flagLine = regexp.MustCompile(`(?m)^ +(?:-(\w), )?--([\w-]+)(?: (\S+))?  +(.*)$`)
	// flagDefault matches a value, and not prose such as "(default no cap)".
	flagDefault = regexp.MustCompile(`\(default ("[^"]*"|[^ ,)]+)[,)]`)
)

func TestCommandsKeepTheirFlags(t *testing.T) {
	t.Setenv("WORKER_IMAGE", "")
	for _, path := range fixtures(t, "help/*.txt") {
		t.Run(path, func(t *testing.T) {
			words := strings.Split(strings.TrimSuffix(filepath.Base(path), ".txt"), "_")
			code, help, stderr := steiner(t, "", append(words[1:], "--help")...)
			if code != 0 {
				t.Fatalf("%s --help exits with %d: %s", words, code, stderr)
			}
			released := parseFlags(string(readFile(t, path)))
			if len(released) == 0 {
				t.Fatal("no flag was found, not even --help")
			}
			report(t, losses(strings.Join(words, " "), released, parseFlags(help)))
		})
	}
}

// parseFlags returns what scripts rely on, of each flag in a command's help.
func parseFlags(help string) object {
	flags := object{}
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		shorthand, name, kind, usage := match[1], match[2], match[3], match[4]
		flag := object{"takesValue": kind != ""}
		flags["--"+name] = flag
		if name == "kernel" {
			// Its choices and default are the processor's.
			continue
		}
		flag["default"] = ""
		if value := flagDefault.FindStringSubmatch(usage); value != nil {
			flag["default"] = strings.Trim(value[1], `"`)
			// The help of a flag with one choice gives that as its kind.
			if kind == value[1] {
				flag["choice "+kind] = true
			}
		}
		if shorthand != "" {
			flag["shorthand"] = shorthand
		}
		if strings.Contains(kind, "|") {
			for choice := range strings.SplitSeq(kind, "|") {
				flag["choice "+choice] = true
			}
		}
	}
	return flags
}
