package livewire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/webform"
)

// A formMark says which form a post is for. It is sealed for the owner of the page that had the form.
type formMark struct {
	Address string   `json:"a"` // a digest
	Form    string   `json:"f"`
	Secrets []string `json:"s,omitempty"` // the fields that are never shown again
}

func addressDigest(address string) string { return fmt.Sprintf("%x", digest(address)) }

// formNames tells apart the forms of a page whose roots are alike.
type formNames map[string]int

func (seen formNames) in(d *webform.Document) map[*webform.Form]string {
	names := d.Names()
	for f, name := range names {
		names[f] = fmt.Sprint(name, " ", seen[name])
		seen[name]++
	}
	return names
}

// prepareForms returns a root's markup with its forms fit for a browser that has no script.
func (res *response) prepareForms(markup []byte) []byte {
	if res.graft != nil || !res.server.config.FormPosts { // a page that joins a session has its script already
		return webform.GuardPasswords(markup)
	}
	if !bytes.Contains(markup, []byte("<form")) {
		return markup
	}
	d := webform.Scan(markup)
	res.markForms(d, nil)
	return d.Bytes()
}

// markForms marks each form that takes posts. The one that has been posted, if any, keeps the name that it came with.
func (res *response) markForms(d *webform.Document, posted *webform.Form) {
	if res.formNames == nil {
		res.formNames = formNames{}
	}
	owner := *res.session.owner.Load()
	if res.post != nil { // the form's handler may have set cookies
		_, owner = res.server.credentialsOf(res.request, res.Header())
	}
	for f, name := range res.formNames.in(d) {
		if f == posted {
			name = res.post.mark.Form
		}
		mark, _ := json.Marshal(formMark{addressDigest(addressOf(res.request)), name, f.Secrets()}) // strings always encode
		f.Mark(res.server.sealer.seal(engine.SealForm, owner, mark))
		if pattern := res.request.Pattern; strings.HasPrefix(pattern, "GET ") {
			res.Warn(fmt.Sprintf("the route %q admits only GET, so its forms cannot be posted with no script: take the method out of the pattern", pattern))
		}
	}
	d.GuardPasswords()
}
