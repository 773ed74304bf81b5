package emulator

import (
	"compress/gzip"
	"compress/zlib"
	"crypto/subtle"
	"encoding/json"
	"fmt"
	"io"
	"mime"
	"net/http"
	"strings"

	"github.com/steiner-operator/steiner/internal/dwave/sapi"
	"github.com/steiner-operator/steiner/internal/limits"
)

// handler returns a reply's JSON value. A *sapi.Fault also sets the reply's code.
type handler func(r *http.Request) any

// ServeHTTP serves the API under BasePath, and /healthz.
func (e *Emulator) ServeHTTP(w http.ResponseWriter, r *http.Request) { e.routes.ServeHTTP(w, r) }

func (e *Emulator) newRoutes() http.Handler {
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	for _, route := range []struct {
		method, path, media string
		kind                Request
		handle              handler
	}{
		{http.MethodGet, "solvers/remote", "solver-definition-list", Solvers, e.listSolvers},
		{http.MethodGet, "solvers/remote/{name}", "solver-definition", Solvers, e.getSolver},
		{http.MethodPost, "problems", "problems", Submit, e.submit},
		{http.MethodGet, "problems", "problems", List, e.listProblems},
		{http.MethodDelete, "problems", "problems", Cancel, e.cancelProblems},
		{http.MethodDelete, "problems/{id}", "problem", Cancel, func(r *http.Request) any { return e.cancel(r.PathValue("id")) }},
		{http.MethodGet, "problems/{id}", "problem", Answer, e.getProblem},
		{http.MethodGet, "problems/{id}/answer", "problem-answer", Answer, e.view(answerOf)},
		{http.MethodGet, "problems/{id}/info", "problem-data", Answer, e.view(infoOf)},
		{http.MethodGet, "problems/{id}/messages", "problem-message", Answer, e.view(messagesOf)},
	} {
		// Regional endpoints end in v2/, and a path may or may not end in a slash.
		for _, base := range []string{BasePath, BasePath + "v2/"} {
			for _, end := range []string{"", "/{$}"} {
				mux.Handle(route.method+" "+base+route.path+end, e.serve(route.kind, route.media, route.handle))
			}
		}
	}
	return mux
}

func (e *Emulator) serve(kind Request, media string, handle handler) http.HandlerFunc {
	token := []byte(strings.TrimSpace(e.options.Token))
	return func(w http.ResponseWriter, r *http.Request) {
		if len(token) > 0 && subtle.ConstantTimeCompare(token, []byte(r.Header.Get("X-Auth-Token"))) != 1 {
			http.Error(w, "Invalid token or access denied.", http.StatusUnauthorized)
			return
		}
		if !acceptable(r.Header.Get("Accept"), media) {
			http.Error(w, "Only version 3 of the API is served.", http.StatusUnsupportedMediaType)
			return
		}
		kind := kind
		if kind == List && r.URL.Query().Has("id") {
			kind = Poll
		}
		w.Header().Set("Content-Type", sapi.MediaType(media))
		// Ocean caches solvers on disk, where they would outlive this emulator.
		w.Header().Set("Cache-Control", "no-store")
		e.deliver(w, r, e.arrive(kind), func() (int, []byte) {
			reply, code := handle(r), http.StatusOK
			if fault, ok := reply.(*sapi.Fault); ok {
				code = fault.Code
			}
			body, err := json.Marshal(reply)
			if err != nil {
				code = http.StatusInternalServerError
				body, _ = json.Marshal(faultf(code, "%v", err))
			}
			return code, body
		})
	}
}

// acceptable reports whether a request asks for no version, or for one that is served.
func acceptable(accept, media string) bool {
	_, parameters, _ := mime.ParseMediaType(accept)
	version := parameters["version"] + "."
	unchangedSince21 := media == "problem-answer" || media == "problem-message"
	return version == "." || strings.HasPrefix(version, "3.") || unchangedSince21 && strings.HasPrefix(version, "2.1.")
}

func faultf(code int, format string, args ...any) *sapi.Fault {
	return &sapi.Fault{Code: code, Message: fmt.Sprintf("%.*s", limits.MaxSAPIMessageBytes, fmt.Sprintf(format, args...))}
}

// withBody unpacks a request's body for use. Few requests may do so at once, which bounds memory.
func (e *Emulator) withBody(r *http.Request, use func(body []byte) any) any {
	select {
	case e.uploads <- struct{}{}:
		defer func() { <-e.uploads }()
	case <-r.Context().Done():
		return faultf(http.StatusRequestTimeout, "the request was abandoned")
	}
	var (
		reader io.Reader = r.Body
		body   []byte
		err    error
	)
	switch encoding := strings.ToLower(r.Header.Get("Content-Encoding")); encoding {
	case "", "identity":
	case "deflate":
		reader, err = zlib.NewReader(r.Body)
	case "gzip":
		reader, err = gzip.NewReader(r.Body)
	default:
		return faultf(http.StatusUnsupportedMediaType, "the content encoding %q is not supported", encoding)
	}
	if err == nil {
		body, err = io.ReadAll(io.LimitReader(reader, limits.MaxSAPIBodyBytes+1))
	}
	if err != nil {
		return faultf(http.StatusBadRequest, "reading the request: %v", err)
	}
	if len(body) > limits.MaxSAPIBodyBytes {
		return faultf(http.StatusRequestEntityTooLarge, "the request is larger than %d bytes", limits.MaxSAPIBodyBytes)
	}
	return use(body)
}
