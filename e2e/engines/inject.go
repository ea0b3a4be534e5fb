package engines

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"io"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// inject makes a document run scripts before its own. Each removes its element, so the page finds
// the DOM that its server sent. The rest of the body still streams.
func inject(response *http.Response, scripts []string) {
	var elements bytes.Buffer
	var hashes []string
	for _, script := range scripts {
		script = "document.currentScript.remove();\n" + strings.ReplaceAll(script, "</script", `<\/script`)
		elements.WriteString("<script>" + script + "</script>")
		sum := sha256.Sum256([]byte(script))
		hashes = append(hashes, "'sha256-"+base64.StdEncoding.EncodeToString(sum[:])+"'")
	}
	policies := response.Header["Content-Security-Policy"]
	for i, policy := range policies {
		policies[i] = allowing(policy, hashes)
	}
	var read bytes.Buffer
	opening := read.Next(openingLength(io.TeeReader(response.Body, &read)))
	response.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(bytes.NewReader(opening), &elements, &read, response.Body), response.Body}
	response.ContentLength = -1
	response.Header.Del("Content-Length")
}

// openingLength counts the bytes up to the place where the content of a document's head begins, or would.
func openingLength(document io.Reader) (length int) {
	for tokens := html.NewTokenizer(document); ; {
		kind := tokens.Next()
		size, blank := len(tokens.Raw()), strings.Trim(string(tokens.Raw()), " \t\r\n\ufeff") == ""
		name, _ := tokens.TagName()
		switch {
		case kind == html.StartTagToken && string(name) == "head":
			return length + size
		case kind == html.StartTagToken && string(name) == "html", kind == html.DoctypeToken, kind == html.CommentToken,
			kind == html.TextToken && blank:
			length += size
		default:
			return length
		}
	}
}

// allowing returns a Content-Security-Policy that also lets the scripts with these hashes run, and no others.
func allowing(policy string, hashes []string) string {
	directives := strings.Split(policy, ";")
	for _, name := range []string{"script-src-elem", "script-src", "default-src"} {
		for i, directive := range directives {
			words := strings.Fields(directive)
			if len(words) == 0 || words[0] != name {
				continue
			}
			// A nonce or a hash cancels 'unsafe-inline'.
			strict := strings.Contains(directive, "'nonce-") || strings.Contains(directive, "'sha") || slices.Contains(words, "'strict-dynamic'")
			if strict || !slices.Contains(words, "'unsafe-inline'") {
				words = slices.DeleteFunc(words, func(word string) bool { return word == "'none'" })
				directives[i] = strings.Join(append(words, hashes...), " ")
			}
			return strings.Join(directives, ";")
		}
	}
	return policy
}
