package sapi_test

import (
	"encoding/json"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	. "github.com/onsi/gomega"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
)

// configure hides the user's own settings, and writes the system's, the user's and the local file.
func configure(t *testing.T, system, user, local string) {
	t.Helper()
	if runtime.GOOS != "linux" {
		t.Skip("the test moves the configuration with XDG variables")
	}
	for _, variable := range os.Environ() {
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "DWAVE_") {
			t.Setenv(name, "")
		}
	}
	dir := t.TempDir()
	t.Chdir(dir)
	t.Setenv("XDG_CONFIG_DIRS", filepath.Join(dir, "system"))
	t.Setenv("XDG_CONFIG_HOME", filepath.Join(dir, "user"))
	for folder, text := range map[string]string{"system/dwave": system, "user/dwave": user, ".": local} {
		if text != "" {
			NewWithT(t).Expect(os.MkdirAll(folder, 0o700)).To(Succeed())
			NewWithT(t).Expect(os.WriteFile(filepath.Join(folder, "dwave.conf"), []byte(text), 0o600)).To(Succeed())
		}
	}
}

func TestConfigPrecedence(t *testing.T) {
	g := NewWithT(t)
	configure(t,
		"[defaults]\ntoken = inherited\nendpoint = http://127.0.0.1:1/sapi/\n",
		"# comment\n[first]\nToken: user\nsolver = a;graph_id=1\n[second]\nsolver = {\"qpu\": true,\n  \"name\": \"b\"}\n",
		"[first]\ntoken = local\n")
	expect := func(given sapi.Config, token, endpoint, solver string) {
		t.Helper()
		config := must(sapi.LoadConfig(given))
		g.Expect(config.Token).To(Equal(sapi.NewToken(token)), token)
		g.Expect(must(config.BaseURL()).String()).To(Equal(endpoint))
		g.Expect(strings.Join(strings.Fields(config.Solver), " ")).To(Equal(solver))
	}
	const stored, filter = "http://127.0.0.1:1/sapi/", `{"qpu": true, "name": "b"}`
	expect(sapi.Config{}, "local", stored, "a;graph_id=1")
	t.Setenv("DWAVE_PROFILE", "second")
	expect(sapi.Config{}, "inherited", stored, filter)
	expect(sapi.Config{Profile: "first"}, "local", stored, "a;graph_id=1")
	t.Setenv("DWAVE_API_TOKEN", "env\n")
	t.Setenv("DWAVE_API_REGION", "eu-central-1")
	expect(sapi.Config{}, "env", "https://eu-central-1.cloud.dwavesys.com/sapi/v2/", filter)
	t.Setenv("DWAVE_API_ENDPOINT", "http://127.0.0.1:2/")
	t.Setenv("DWAVE_API_SOLVER", "c")
	expect(sapi.Config{}, "env", "http://127.0.0.1:2/", "c")
	expect(sapi.Config{Token: sapi.NewToken("given"), Region: "na-east-1", Solver: "d"}, "given", "https://na-east-1.cloud.dwavesys.com/sapi/v2/", "d")

	configure(t, "", "[a]\ntoken = user\n", "[defaults]\nprofile = b\n[b]\ntoken = chosen\n")
	expect(sapi.Config{}, "chosen", sapi.DefaultEndpoint, "")
	t.Setenv("DWAVE_CONFIG_FILE", "user/dwave/dwave.conf")
	expect(sapi.Config{}, "user", sapi.DefaultEndpoint, "")
}

func TestBadConfig(t *testing.T) {
	g := NewWithT(t)
	for _, text := range []string{"[a]\n" + secret + "\n", "token = " + secret, "[a\ntoken = " + secret} {
		configure(t, "", "", text)
		_, err := sapi.LoadConfig(sapi.Config{})
		g.Expect(err).To(MatchError(HavePrefix("dwave.conf: expected")))
		expectCause(t, err, nil)
	}
	configure(t, "", "", "")
	g.Expect(sapi.LoadConfig(sapi.Config{})).To(BeZero())
	g.Expect(sapi.LoadConfig(sapi.Config{Profile: "absent"})).Error().To(MatchError(ContainSubstring(`"absent"`)))
	g.Expect(sapi.LoadConfig(sapi.Config{File: "absent"})).Error().To(MatchError(os.ErrNotExist))

	token := sapi.NewToken(secret)
	for _, config := range []sapi.Config{
		{},
		{Token: sapi.NewToken(secret + "\nx")},
		{Token: token, Endpoint: secret},
		{Token: token, Endpoint: "http://user:password@127.0.0.1/"},
		{Token: token, Region: "127.0.0.1/"},
		{Token: token, Proxy: secret},
	} {
		g.Expect(sapi.NewClient(config, quick)).Error().To(MatchError(Not(ContainSubstring(secret))))
	}
}

func TestTokenNeverPrints(t *testing.T) {
	config := sapi.Config{Token: sapi.NewToken(secret), Endpoint: "http://127.0.0.1:1/"}
	var printed strings.Builder
	for _, value := range []any{config.Token, config, &config, struct{ hidden sapi.Config }{config}, must(sapi.NewClient(config, quick))} {
		for _, verb := range []string{"%v", "%+v", "%#v", "%s", "%q", "%d"} {
			fmt.Fprintf(&printed, verb, value)
		}
		printed.Write(must(json.Marshal(value)))
		slog.New(slog.NewTextHandler(&printed, nil)).Info("", "value", value)
		slog.New(slog.NewJSONHandler(&printed, nil)).Info("", "value", value)
	}
	NewWithT(t).Expect(printed.String()).To(And(ContainSubstring("[redacted]"), Not(ContainSubstring("s3cret"))))
}
