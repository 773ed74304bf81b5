package sapi

import (
	"encoding/json"
	"fmt"
	"io"
	"net/url"
	"strings"
)

const redacted = "[redacted]"

// Token is an API token. It does not show in fmt, JSON or slog, even from an unexported field.
// The zero value is no token.
type Token struct {
	// Where fmt cannot call methods, it prints a pointer to a string as an address.
	secret *string
}

// NewToken wraps a secret, less the white space that files and Secrets often leave around it.
func NewToken(secret string) Token {
	if secret = strings.TrimSpace(secret); secret == "" {
		return Token{}
	}
	return Token{secret: &secret}
}

// IsZero reports whether there is no token.
func (t Token) IsZero() bool { return t.secret == nil }

// Format implements [fmt.Formatter] for every verb.
func (Token) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, redacted) }

// MarshalText hides the token from JSON and slog.
func (Token) MarshalText() ([]byte, error) { return []byte(redacted), nil }

// Redact returns text without the token, whether it is plain or escaped for a URL or for JSON.
func (t Token) Redact(text string) string {
	if t.IsZero() {
		return text
	}
	quoted, _ := json.Marshal(*t.secret)
	return strings.NewReplacer(
		*t.secret, redacted,
		url.QueryEscape(*t.secret), redacted,
		string(quoted[1:len(quoted)-1]), redacted,
	).Replace(text)
}
