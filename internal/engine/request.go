package engine

import "net/url"

// firstRequest is what a page keeps of the HTTP request that mounted it.
type firstRequest struct {
	address string // the path and query
}

// Address is the path and query that the page was asked for by.
func (p *Page) Address() *url.URL {
	address, err := url.ParseRequestURI(p.request.address)
	if err != nil {
		return &url.URL{Path: "/"}
	}
	return &url.URL{Path: address.Path, RawPath: address.RawPath, RawQuery: address.RawQuery}
}
