package manifest_test

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"sigs.k8s.io/yaml"

	"github.com/steiner-operator/steiner/internal/operator/manifest"
)

func FuzzYAMLSaysWhatJSONDoes(f *testing.F) {
	for _, text := range []string{"", "Oslo", "NO", "null", "1.10", `a"b\`, "a: b, [c]", "#", "\x00\t\r\n\x7f", "\u0085\u00a0\u2028\ufeff", "Tromsø <&> 🌲"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		edge := map[string]any{"from": text, "to": []any{text, map[string]any{}}}
		long := strings.Split(strings.Repeat("a", 20), "")
		value := []any{map[string]any{"list": []any{edge, long, []any{}, []any{[]any{1, nil}}}, "nested": map[string]any{"text": text, "long": long}}, true}
		var written strings.Builder
		if err := manifest.WriteYAML(&written, value); err != nil {
			t.Fatal(err)
		}
		var got, want any
		direct, _ := json.Marshal(value)
		_ = json.Unmarshal(direct, &want)
		if err := yaml.Unmarshal([]byte(written.String()), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s was written as\n%s%v", direct, &written, err)
		}
	})
}
