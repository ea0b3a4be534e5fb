package livetest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/http/httptest"
	"net/url"

	"github.com/wirelet/wirelet/internal/wire"
)

// A request is what a tab asks of the handler.
type request struct {
	method string
	url    *url.URL
	header http.Header
	body   []byte
}

func get(address *url.URL) request { return request{method: http.MethodGet, url: address} }

func isOurs(address *url.URL) bool {
	return address.Scheme == origin.Scheme && address.Host == origin.Host
}

// prepare returns a request as a server would have read it from this user's browser.
func (u *user) prepare(ctx context.Context, r request) *http.Request {
	target := r.url.RequestURI()
	address, _ := url.ParseRequestURI(target)
	prepared := httptest.NewRequestWithContext(ctx, r.method, "/", bytes.NewReader(r.body))
	prepared.URL, prepared.RequestURI, prepared.Host, prepared.RemoteAddr = address, target, origin.Host, "127.0.0.1:49152"
	prepared.Header.Set("Accept", "text/html,*/*;q=0.8")
	prepared.Header.Set("Sec-Fetch-Site", "same-origin")
	if r.method != http.MethodGet {
		prepared.Header.Set("Origin", "http://"+origin.Host)
	}
	maps.Copy(prepared.Header, r.header)
	for _, cookie := range u.jar.Cookies(r.url) {
		prepared.AddCookie(cookie)
	}
	return prepared
}

// send makes one request.
func (u *user) send(r request) (*httptest.ResponseRecorder, error) {
	switch {
	case !isOurs(r.url):
		return nil, fmt.Errorf("%s is not part of the app, which is at %s", r.url, origin)
	case u.cut:
		return nil, errors.New("the user is cut off: call Resume first")
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	response := httptest.NewRecorder()
	u.handler.ServeHTTP(response, u.prepare(ctx, r))
	u.jar.SetCookies(r.url, response.Result().Cookies()) //nolint:bodyclose // a recorder's body is a buffer
	return response, nil
}

// fetch follows redirects, and returns the last response with its URL.
func (u *user) fetch(r request) (*httptest.ResponseRecorder, *url.URL, error) {
	for range 20 {
		response, err := u.send(r)
		if err != nil {
			return nil, nil, err
		}
		location := response.Header().Get("Location")
		forClient := response.Code == http.StatusNoContent && r.header.Get(wire.HeaderLink) != "" // see docs/reference/protocol.md
		if response.Code/100 != 3 && !forClient || location == "" {
			return response, r.url, nil
		}
		next, err := resolve(r.url, location)
		if err != nil {
			return nil, nil, err
		}
		if next.Fragment == "" {
			next.Fragment = r.url.Fragment
		}
		if r.url = next; response.Code < http.StatusTemporaryRedirect {
			link := r.header.Values(wire.HeaderLink)
			if r = get(next); link != nil {
				r.header = http.Header{wire.HeaderLink: link}
			}
		}
	}
	return nil, nil, fmt.Errorf("too many redirects, the last to %s", r.url.RequestURI())
}

// resolve reads a reference as a browser does, which escapes what a query may not hold.
func resolve(base *url.URL, reference string) (*url.URL, error) {
	parsed, err := url.Parse(reference)
	if err != nil {
		return nil, err
	}
	address := base.ResolveReference(parsed)
	address.Fragment, address.RawFragment, address.ForceQuery = parsed.Fragment, parsed.RawFragment, false
	var query []byte
	for _, c := range []byte(address.RawQuery) {
		if c <= ' ' || c > '~' || c == '"' || c == '\'' || c == '<' || c == '>' {
			query = fmt.Appendf(query, "%%%02X", c)
		} else {
			query = append(query, c)
		}
	}
	if address.RawQuery = string(query); address.Path == "" && address.Opaque == "" {
		address.Path = "/"
	}
	return address, nil
}

// handshake is the request that opens a page's socket.
func (u *user) handshake(address *url.URL) *http.Request {
	return u.prepare(context.Background(), request{method: http.MethodGet, url: address, header: http.Header{
		"Connection": {"Upgrade"}, "Upgrade": {"websocket"}, "Origin": {"http://" + origin.Host},
		"Sec-Websocket-Version": {"13"}, "Sec-Websocket-Key": {"bGl2ZXRlc3QgaGFuZHNoaw=="},
		"Sec-Websocket-Protocol": {wire.Protocol},
	}})
}
