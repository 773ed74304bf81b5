package sapi

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"gopkg.in/ini.v1"

	"github.com/steiner-operator/steiner/internal/limits"
)

// DefaultEndpoint is used when neither an endpoint nor a region is set.
const DefaultEndpoint = "https://cloud.dwavesys.com/sapi/"

const (
	configName      = "dwave.conf"
	defaultsSection = "defaults"
)

var regionCode = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)

// Config says which service to call, and as whom. Empty fields are unset.
type Config struct {
	Token Token
	// Endpoint is the API's base URL. It wins over Region.
	Endpoint string
	// Region is a code such as eu-central-1.
	Region string
	// Solver is a selector for Client.SelectSolver.
	Solver string
	// Proxy is a URL. Without it, HTTPS_PROXY and its like apply.
	Proxy string
	// File and Profile tell LoadConfig which dwave.conf and which section to read.
	File, Profile string
}

// LoadConfig completes the given settings as Ocean does: from the DWAVE_* variables, and then
// from a profile in dwave.conf.
func LoadConfig(given Config) (Config, error) {
	file := cmp.Or(given.File, os.Getenv("DWAVE_CONFIG_FILE"))
	profile := cmp.Or(given.Profile, os.Getenv("DWAVE_PROFILE"))
	stored, err := readProfile(file, profile)
	if err != nil {
		return Config{}, err
	}
	config := Config{File: file, Profile: profile}
	config.override(settings(func(key string) string { return stored[key] }))
	config.override(settings(func(key string) string { return os.Getenv("DWAVE_API_" + strings.ToUpper(key)) }))
	config.override(given)
	return config, nil
}

func settings(get func(key string) string) Config {
	return Config{Token: NewToken(get("token")), Endpoint: get("endpoint"), Region: get("region"), Solver: get("solver"), Proxy: get("proxy")}
}

func (c *Config) override(higher Config) {
	if higher.Endpoint != "" || higher.Region != "" {
		c.Endpoint, c.Region = higher.Endpoint, higher.Region
	}
	c.Token = cmp.Or(higher.Token, c.Token)
	c.Solver = cmp.Or(higher.Solver, c.Solver)
	c.Proxy = cmp.Or(higher.Proxy, c.Proxy)
}

// BaseURL returns the URL that requests go to. It does not use the network.
func (c Config) BaseURL() (*url.URL, error) {
	endpoint := strings.TrimSpace(c.Endpoint)
	if endpoint == "" && c.Region != "" {
		if !regionCode.MatchString(c.Region) {
			return nil, errors.New("the region must be a code such as na-west-1")
		}
		endpoint = "https://" + c.Region + ".cloud.dwavesys.com/sapi/v2/"
	}
	base, err := url.Parse(cmp.Or(endpoint, DefaultEndpoint))
	// The value is not quoted: it may be a token in the wrong place.
	if err != nil || base.Scheme != "http" && base.Scheme != "https" || base.Hostname() == "" || base.User != nil || base.RawQuery != "" {
		return nil, errors.New("the endpoint must be an http or https URL with no user name and no query")
	}
	return base, nil
}

// readProfile merges the files, and returns a profile's keys with those that it inherits.
func readProfile(file, profile string) (map[string]string, error) {
	paths := configPaths()
	if file != "" {
		paths = []string{expandPath(file)}
	}
	// These options read a file as Python's configparser does. A solver's id holds a semicolon.
	merged := ini.Empty(ini.LoadOptions{
		InsensitiveKeys: true, IgnoreInlineComment: true, IgnoreContinuation: true,
		AllowPythonMultilineValues: true, PreserveSurroundedQuote: true,
	})
	for _, path := range paths {
		data, err := readConfigFile(path)
		if file == "" && errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("reading the D-Wave configuration: %w", err)
		}
		// The parser's own error quotes the line, which may hold a token.
		if merged.Append(data) != nil || len(merged.Section(ini.DefaultSection).Keys()) > 0 {
			return nil, fmt.Errorf("%s: expected [profile] lines, each followed by key = value lines", path)
		}
	}

	values := merged.Section(defaultsSection).KeysHash()
	profiles := slices.DeleteFunc(merged.SectionStrings(), func(name string) bool {
		return name == ini.DefaultSection || name == defaultsSection
	})
	if profile = cmp.Or(profile, values["profile"]); profile == "" && len(profiles) > 0 {
		profile = profiles[0]
	}
	if profile != "" && profile != defaultsSection {
		if !slices.Contains(profiles, profile) {
			return nil, fmt.Errorf("the profile %q is in none of %s", profile, strings.Join(paths, ", "))
		}
		for _, key := range merged.Section(profile).Keys() {
			values[key.Name()] = key.Value()
		}
	}
	for key, value := range values {
		values[key] = strings.TrimSpace(strings.ReplaceAll(value, "%%", "%"))
	}
	return values, nil
}

func readConfigFile(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	data, err := io.ReadAll(io.LimitReader(file, limits.MaxSAPIConfigBytes+1))
	if len(data) > limits.MaxSAPIConfigBytes {
		return nil, fmt.Errorf("%s is larger than %d bytes", path, limits.MaxSAPIConfigBytes)
	}
	return data, err
}

// configPaths lists the system's files, the user's and the local one. Later files win.
func configPaths() []string {
	var dirs []string
	user, err := os.UserConfigDir()
	app := "dwave"
	switch runtime.GOOS {
	case "windows":
		app = filepath.Join("dwavesystem", app)
		dirs = filepath.SplitList(os.Getenv("ProgramData"))
		user, err = os.UserCacheDir() // The local, not the roaming, AppData.
	case "darwin":
		dirs = []string{"/Library/Application Support"}
	default:
		dirs = filepath.SplitList(cmp.Or(os.Getenv("XDG_CONFIG_DIRS"), "/etc/xdg"))
	}
	if err == nil {
		dirs = append(dirs, user)
	}
	var paths []string
	for _, dir := range dirs {
		paths = append(paths, filepath.Join(dir, app, configName))
	}
	return append(paths, configName)
}

func expandPath(path string) string {
	if rest, ok := strings.CutPrefix(path, "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			path = filepath.Join(home, rest)
		}
	}
	return os.ExpandEnv(path)
}
