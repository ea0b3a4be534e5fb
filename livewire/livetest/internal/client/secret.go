package client

import (
	"regexp"
	"strings"

	"golang.org/x/net/html"
)

// passwords remembers a document's password fields, since one may yet be switched to show its text.
type passwords struct {
	passwordFields map[*html.Node]bool
	passwordNames  map[string]bool // a render may put another field of that name in its place
}

var secretKinds = regexp.MustCompile(`(?i)password|file|hidden|\bcc-|one-time-code`)

// notePasswords is called before a patch can change the document.
func (c *Client) notePasswords() {
	for n := range c.tab.Elements() {
		if strings.EqualFold(attribute(n, "type"), "password") {
			c.passwordFields[n], c.passwordNames[attribute(n, "name")] = true, true
		}
	}
}

// IsSecret reports whether what a control holds must never be put on show, or carried to another document.
func (c *Client) IsSecret(control *html.Node) bool {
	name := attribute(control, "name")
	return c.passwordFields[control] || name != "" && c.passwordNames[name] ||
		secretKinds.MatchString(attribute(control, "type")+" "+attribute(control, "autocomplete"))
}
