package livewire

import (
	"cmp"
	"html"
	"io"
	"net/http"
	"slices"
	"strings"
)

// This file has the answers to a form's post that are not its page.

// ownAddress is the request's URL relative to itself, since a proxy may have hidden a prefix.
func ownAddress(r *http.Request) string {
	path, query, hasQuery := strings.Cut(targetOf(r), "?")
	address := "./" + path[strings.LastIndexByte(path, '/')+1:]
	if hasQuery {
		address += "?" + query
	}
	return address
}

// redirectPost has the browser get the next page, so that a reload posts nothing.
func (res *response) redirectPost(target string) {
	if target == "?" { // a Query has been cleared
		target, _, _ = strings.Cut(ownAddress(res.request), "?")
	}
	res.dropBody()
	res.Header().Set("Location", cmp.Or(target, ownAddress(res.request)))
	res.w.WriteHeader(http.StatusSeeOther)
}

// answerUnsent gives the user back what they wrote.
func (res *response) answerUnsent(status int, reason string) {
	var texts []string
	for _, field := range res.post.body.fields {
		if field[1] != "" && !slices.Contains(res.post.mark.Secrets, field[0]) {
			texts = append(texts, field[1])
		}
	}
	res.dropBody()
	answerUnsent(res.w, res.request, status, reason, texts)
}

func answerUnsent(w http.ResponseWriter, r *http.Request, status int, reason string, texts []string) {
	page := `<!DOCTYPE html><html lang="en"><meta name="viewport" content="width=device-width"><meta name="color-scheme" content="light dark">` +
		`<title>Not sent</title><main><h1>That did not go through</h1><p>` + html.EscapeString(reason) + `</p>`
	if len(texts) > 0 {
		page += `<p>You wrote:</p>`
	}
	var written strings.Builder
	for _, text := range texts {
		written.WriteString(`<blockquote>` + strings.ReplaceAll(html.EscapeString(text), "\n", "<br>") + `</blockquote>`)
	}
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, page+written.String()+`<p><a href="`+html.EscapeString(ownAddress(r))+`">Load the page again</a></p></main>`) // the client may have gone
}
