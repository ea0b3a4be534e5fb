package main

import (
	"bytes"
	"cmp"
	"io"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

func scriptTag(nonce string) string {
	if nonce != "" {
		nonce = ` nonce="` + html.EscapeString(nonce) + `"`
	}
	return `<script type="module" src="` + prefix + `client.js"` + nonce + `></script>`
}

// inject adds the dev server's script to the end of a document's head. It reads no further than that,
// so a streamed page still streams. A fragment that a script asked for stays as it is.
func inject(response *http.Response) {
	var read bytes.Buffer
	at, nonce, isDocument := scanHead(io.TeeReader(response.Body, &read))
	start := read.Bytes()
	if isDocument || response.Request.Header.Get("Sec-Fetch-Dest") == "document" {
		tag := scriptTag(cmp.Or(policyNonce(response.Header), nonce))
		start = slices.Concat(start[:at], []byte(tag), start[at:])
		response.ContentLength = -1
		response.Header.Del("Content-Length")
	}
	response.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(bytes.NewReader(start), response.Body), response.Body}
}

// scanHead finds the offset at which the head ends, whether or not it has tags, and a nonce of a script in it.
// If the head has a base element, which may name another host, the offset is that element's.
func scanHead(r io.Reader) (end int, nonce string, isDocument bool) {
	tokens, base := html.NewTokenizer(r), -1
	defer func() {
		if base >= 0 {
			end = base
		}
	}()
	// open is where the element began whose text is being read. A document may end inside it.
	for open := -1; ; {
		kind := tokens.Next()
		size := len(tokens.Raw())
		token := tokens.Token()
		switch kind {
		case html.ErrorToken:
			if open >= 0 {
				end = open
			}
			return end, nonce, isDocument
		case html.DoctypeToken:
			isDocument = true
		case html.TextToken:
			if open < 0 && strings.Trim(token.Data, " \t\n\f\r\ufeff") != "" {
				return end, nonce, isDocument
			}
		case html.EndTagToken:
			if open < 0 {
				return end, nonce, isDocument
			}
			open = -1
		case html.StartTagToken, html.SelfClosingTagToken:
			switch token.Data {
			case "html", "head":
				isDocument = true
			case "meta", "link":
			case "base":
				if base < 0 && open < 0 {
					base = end
				}
			case "script", "style", "title", "noscript":
				open = end
				for _, attribute := range token.Attr {
					if token.Data == "script" && attribute.Key == "nonce" {
						nonce = attribute.Val
					}
				}
			default:
				return end, nonce, isDocument
			}
		}
		end += size
	}
}

// policyNonce returns the nonce that a response's Content-Security-Policy asks of script elements.
func policyNonce(header http.Header) string {
	policy := strings.Join(slices.Concat(header.Values("Content-Security-Policy"), header.Values("Content-Security-Policy-Report-Only")), ";")
	for _, name := range []string{"script-src-elem", "script-src", "default-src"} {
		for directive := range strings.FieldsFuncSeq(policy, func(r rune) bool { return r == ';' || r == ',' }) {
			words := strings.Fields(directive)
			if len(words) == 0 || !strings.EqualFold(words[0], name) {
				continue
			}
			for _, word := range words[1:] {
				if nonce, ok := strings.CutPrefix(word, "'nonce-"); ok {
					return strings.TrimSuffix(nonce, "'")
				}
			}
		}
	}
	return ""
}
