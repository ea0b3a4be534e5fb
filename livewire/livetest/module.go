package livetest

import "golang.org/x/net/html"

// call does what a function of one of the client's modules would. Those that need a browser do nothing.
func (p *tab) call(module, function string, _ *html.Node, argument []byte) {
	p.t.Helper()
	if module == "nav" {
		p.navCommand(function, argument)
	}
}

// fireLocal runs a binding that a module deals with in the browser.
func (p *tab) fireLocal(n *html.Node, b binding) {
	if b.options["use"] == "nav" && p.pushURL(p.resolve(attribute(n, "href"))) {
		p.report()
	}
}
