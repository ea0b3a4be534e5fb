package engine

import "net/url"

// firstRequest is what a page keeps of the HTTP request that mounted it, or of its last link's.
type firstRequest struct {
	address string // the path and query
}

// Address is the path and query that the page was asked for by. It may be called from any goroutine.
func (p *Page) Address() *url.URL {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return parseAddress(p.request.address)
}

// Address is the path and query that the link leads to.
func (l *Link) Address() *url.URL { return parseAddress(l.address) }

func parseAddress(target string) *url.URL {
	address, err := url.ParseRequestURI(target)
	if err != nil {
		return &url.URL{Path: "/"}
	}
	return &url.URL{Path: address.Path, RawPath: address.RawPath, RawQuery: address.RawQuery}
}
