package sapi

import (
	"bytes"
	"cmp"
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strconv"
	"strings"
	"sync/atomic"
	"time"
	"unicode"

	"github.com/steiner-operator/steiner/internal/limits"
)

const (
	// requestTimeout covers the longest poll, and the download of a large answer.
	requestTimeout = 2 * time.Minute
	maxRedirects   = 5
)

// Options tune a client. The zero value suits a real service.
type Options struct {
	// Attempts is how often a request is tried: 10 by default.
	Attempts int
	// MinBackoff is the first pause between attempts: 250 ms by default. It doubles each time.
	MinBackoff time.Duration
	// MaxBackoff bounds every pause, also one that Retry-After asks for: a minute by default.
	MaxBackoff time.Duration
}

// Client calls one endpoint with one token. It is safe for concurrent use.
type Client struct {
	base    *url.URL
	token   Token
	http    *http.Client
	options Options
}

// NewClient checks a configuration without using the network. Only an explicit endpoint, such
// as an emulator's, may go without a token.
func NewClient(config Config, options Options) (*Client, error) {
	base, err := config.BaseURL()
	if err != nil {
		return nil, err
	}
	if config.Token.IsZero() && strings.TrimSpace(config.Endpoint) == "" {
		return nil, fmt.Errorf("%w: no API token is set in DWAVE_API_TOKEN or %s", ErrUnauthorized, configName)
	}
	if !config.Token.IsZero() && strings.ContainsFunc(*config.Token.secret, unicode.IsControl) {
		return nil, fmt.Errorf("%w: the API token holds a line break or another control character", ErrUnauthorized)
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, ForceAttemptHTTP2: true, IdleConnTimeout: 30 * time.Second}
	if config.Proxy != "" {
		proxy, err := url.Parse(config.Proxy)
		if err != nil || proxy.Host == "" {
			return nil, errors.New("the proxy must be a URL such as http://proxy.example:3128")
		}
		transport.Proxy = http.ProxyURL(proxy)
	}
	options.Attempts = cmp.Or(options.Attempts, 10)
	options.MinBackoff = cmp.Or(options.MinBackoff, 250*time.Millisecond)
	options.MaxBackoff = cmp.Or(options.MaxBackoff, time.Minute)
	return &Client{
		base: base, token: config.Token, options: options,
		http: &http.Client{Transport: transport, CheckRedirect: checkRedirect, Timeout: requestTimeout},
	}, nil
}

// Close releases idle connections. The client stays usable.
func (c *Client) Close() { c.http.CloseIdleConnections() }

// checkRedirect keeps the token at its origin, and stops a write from being resent or turned into a read.
func checkRedirect(next *http.Request, via []*http.Request) error {
	first := via[0]
	if first.Method != http.MethodGet || len(via) > maxRedirects || next.URL.Scheme != first.URL.Scheme || next.URL.Host != first.URL.Host {
		return http.ErrUseLastResponse
	}
	return nil
}

// MediaType returns the Accept and Content-Type value for a kind of resource, such as "problems".
func MediaType(kind string) string {
	return "application/vnd.dwave.sapi." + kind + "+json; version=3.0.0"
}

type request struct {
	method, path, kind string
	query              url.Values
	body               any
	// decode reads a 2xx reply. It returns a *failure for a refusal inside the reply; any other
	// error means that the reply is damaged.
	decode func(body []byte) error
}

// failure is the outcome of an attempt that did not succeed.
type failure struct {
	// cause is one of the package's errors. Only ErrUnavailable is worth another attempt.
	cause  error
	detail string
	// inDoubt is set when the server may have acted on the request.
	inDoubt    bool
	retryAfter time.Duration
}

func (f *failure) Error() string { return f.cause.Error() + ": " + f.detail }
func (f *failure) Unwrap() error { return f.cause }

func (c *Client) refusal(fault Fault) *failure {
	cause := fault.cause()
	return &failure{
		cause: cause, detail: c.describe(fault),
		inDoubt: errors.Is(cause, ErrUnavailable) && fault.Code != http.StatusTooManyRequests,
	}
}

// do makes a request, with retries. A POST is repeated only when it cannot have been accepted.
func (c *Client) do(ctx context.Context, r request) error {
	for attempt := 1; ; attempt++ {
		f := c.attempt(ctx, r)
		switch {
		case f == nil:
			return nil
		case f.inDoubt && r.method == http.MethodPost:
			if ctx.Err() != nil {
				return fmt.Errorf("%w: %w", ErrAmbiguous, ctx.Err())
			}
			return fmt.Errorf("%w: %s", ErrAmbiguous, f.detail)
		case !errors.Is(f, ErrUnavailable):
			return f
		case ctx.Err() != nil:
			return ctx.Err()
		case attempt >= c.options.Attempts:
			return fmt.Errorf("%w after %d attempts: %s", ErrUnavailable, attempt, f.detail)
		}
		if err := sleep(ctx, min(max(c.backoff(attempt), f.retryAfter), c.options.MaxBackoff)); err != nil {
			return fmt.Errorf("%w while waiting to retry after: %s", err, f.detail)
		}
	}
}

func (c *Client) attempt(ctx context.Context, r request) *failure {
	// Without a connection, not one byte of the request can have left.
	var connected atomic.Bool
	ctx = httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{GotConn: func(httptrace.GotConnInfo) { connected.Store(true) }})
	req, err := c.newRequest(ctx, r)
	if err != nil {
		return &failure{cause: ErrRejected, detail: c.quote(err.Error())}
	}
	reply, err := c.http.Do(req)
	if err != nil {
		f := &failure{cause: ErrUnavailable, detail: c.quote(err.Error()), inDoubt: connected.Load()}
		if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
			f.detail = "the server's certificate is not trusted: " + f.detail
		}
		return f
	}
	defer reply.Body.Close()

	body, err := io.ReadAll(io.LimitReader(reply.Body, limits.MaxSAPIBodyBytes+1))
	if len(body) > limits.MaxSAPIBodyBytes {
		err = fmt.Errorf("it is larger than %d bytes", limits.MaxSAPIBodyBytes)
	}
	if reply.StatusCode >= http.StatusMultipleChoices {
		if err != nil {
			body = nil // It may end in half a token, which Redact would miss.
		}
		return c.statusFailure(reply, body)
	}
	if err == nil {
		err = r.decode(body)
	}
	if f, refused := errors.AsType[*failure](err); refused || err == nil {
		return f
	}
	return &failure{cause: ErrUnavailable, detail: "the reply is damaged: " + c.quote(err.Error()), inDoubt: true}
}

func (c *Client) newRequest(ctx context.Context, r request) (*http.Request, error) {
	var body []byte
	if r.body != nil {
		var err error
		if body, err = json.Marshal(r.body); err != nil {
			return nil, err
		}
	}
	target := c.base.JoinPath(r.path)
	target.RawQuery = r.query.Encode()
	req, err := http.NewRequestWithContext(ctx, r.method, target.String(), bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Accept", MediaType(r.kind))
	req.Header.Set("User-Agent", "steiner")
	if body != nil {
		req.Header.Set("Content-Type", "application/json")
	}
	if !c.token.IsZero() {
		req.Header.Set("X-Auth-Token", *c.token.secret)
	}
	return req, nil
}

// statusFailure reads a reply that is not 2xx. Its body is a Fault or plain text.
func (c *Client) statusFailure(reply *http.Response, body []byte) *failure {
	code := reply.StatusCode
	if code < http.StatusBadRequest {
		return &failure{
			cause:   ErrRejected,
			detail:  fmt.Sprintf("the endpoint redirects to %q (code %d), which is not followed", c.quote(reply.Header.Get("Location")), code),
			inDoubt: code != http.StatusTemporaryRedirect && code != http.StatusPermanentRedirect,
		}
	}
	var fault Fault
	if json.Unmarshal(body, &fault) != nil || fault.Message == "" {
		fault.Message = string(body)
	}
	fault.Code = code
	f := c.refusal(fault)
	after := reply.Header.Get("Retry-After")
	if seconds, err := strconv.ParseUint(after, 10, 31); err == nil {
		f.retryAfter = time.Duration(seconds) * time.Second
	} else if when, err := http.ParseTime(after); err == nil {
		f.retryAfter = time.Until(when)
	}
	return f
}

// backoff doubles with each attempt. Its jitter keeps pods that failed together from retrying together.
func (c *Client) backoff(attempt int) time.Duration {
	pause := c.options.MinBackoff
	for ; attempt > 1 && pause < c.options.MaxBackoff; attempt-- {
		pause *= 2
	}
	return time.Duration(float64(min(pause, c.options.MaxBackoff)) * (1 - rand.Float64()/4))
}

func sleep(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-time.After(d):
		return nil
	}
}

// DecodeList reads a JSON array of at most limits.MaxSAPIListItems items.
func DecodeList[T any](body []byte) ([]T, error) {
	decoder := json.NewDecoder(bytes.NewReader(body))
	if opening, err := decoder.Token(); err != nil || opening != json.Delim('[') {
		return nil, errors.New("expected a JSON array")
	}
	var items []T
	for decoder.More() {
		if len(items) == limits.MaxSAPIListItems {
			return nil, fmt.Errorf("the array has more than %d items", limits.MaxSAPIListItems)
		}
		var item T
		if err := decoder.Decode(&item); err != nil {
			return nil, err
		}
		items = append(items, item)
	}
	if _, err := decoder.Token(); err != nil {
		return nil, errors.New("the array is not closed")
	}
	return items, nil
}
