package livewire

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/webform"
	"github.com/wirelet/wirelet/internal/wire"
)

// A formPost is a live form that a browser has posted by itself. The page's handler runs as for a GET,
// with a marker in the place of each root, since how those look is known only after the form's handler.
type formPost struct {
	request *http.Request // with the body
	sealed  string
	mark    formMark
	body    formBody

	// Where the form was before its handler ran: in which root, and at which place among the names of the forms with its hash.
	root, place int
	hash        string
	names       []string
}

// servePost answers a POST. Unless it has a form's mark, it is the app's.
func (s *Server) servePost(w http.ResponseWriter, r *http.Request, h http.Handler) {
	sealed, marked, r := findMark(r)
	if !marked {
		s.serve(w, r, h, nil)
		return
	}
	if site := r.Header.Get("Sec-Fetch-Site"); site == "cross-site" || site == "same-site" {
		s.refuse("a form is posted from another origin", "origin", r.Header.Get("Origin"))
		http.Error(w, "this origin may not post", http.StatusForbidden)
		return
	}
	if !s.admitsOrigin(w, r, nil) {
		return
	}
	p := &formPost{request: r, sealed: sealed, body: formBody{room: s.config.Limits.MessageBytes}}
	_, credentials := s.credentialsOf(r, nil)
	if mark, opened := s.sealer.open(engine.SealForm, credentials, sealed); !opened || json.Unmarshal(mark, &p.mark) != nil ||
		p.mark.Address != addressDigest(addressOf(r)) {
		s.refuse("a form is posted with a mark that is another user's or another page's, has expired, or was sealed with another Config.Secret")
		answerUnsent(w, r, http.StatusForbidden, "The page was out of date, or was another user's.", nil)
		return
	}
	get := r.Clone(r.Context())
	get.Method, get.Body, get.ContentLength, get.TransferEncoding = http.MethodGet, http.NoBody, 0, nil
	get.Form, get.PostForm, get.MultipartForm = nil, nil, nil
	for _, name := range []string{"Content-Type", "Content-Length", "Accept-Encoding", "Expect", wire.HeaderLink} {
		get.Header.Del(name)
	}
	s.serve(w, get, h, p)
}

// finishPost runs the form's handler, if the page's has succeeded, and reports whether it has answered the request.
// If not, the body has its roots now, and is to be sent as any page is.
func (res *response) finishPost(status int) (answered bool) {
	succeeded := status == http.StatusOK && res.failure == nil
	if res.session == nil || res.body == nil {
		if succeeded {
			res.refusePost(res.post.body.read(res.post.request))
		}
		return succeeded
	}
	defer context.AfterFunc(res.request.Context(), res.session.page.Cancel)()
	res.session.take()
	defer res.session.release()
	if !succeeded {
		res.placeRoots(nil)
		return false
	}
	flashes := res.flashes.count()
	outcome, err := res.runPost()
	for _, sealed := range outcome.Cookies {
		res.server.setSealedCookie(res.Header(), sealed)
	}
	switch outcome.Refusal {
	case wire.Gone:
		res.refusePost(err)
		return true
	case "":
		res.flashes.dropFirst(flashes) // the next page's handler and setups make theirs again
		res.redirectPost(outcome.Target)
		return true
	}
	return !res.showRefused(outcome)
}

// runPost finds the form, reads the body and runs the handler. The caller holds the turn.
func (res *response) runPost() (engine.Outcome, error) {
	p, page, form := res.post, res.session.page, res.findForm()
	if p.body.receivers = map[string]engine.FileReceiver{}; form != nil {
		for name, node := range form.Uploads() {
			if receiver := page.FileReceiverAt(node); receiver != nil {
				p.body.receivers[name] = receiver
			}
		}
	}
	err, problem := p.body.read(p.request), ""
	for _, receiver := range p.body.receivers {
		problem = cmp.Or(receiver.Offer(), problem)
	}
	if err != nil || form == nil {
		return engine.Outcome{Refusal: wire.Gone}, err
	}
	if problem != "" { // after a success, nothing would tell the user that the file was left out
		return engine.Outcome{Refusal: wire.Invalid, Message: problem}, nil
	}
	payload, _ := json.Marshal(append([][2]string{}, p.body.fields...)) // strings always encode
	// A double click posts twice, and both have this ID.
	submit := wire.Message{Kind: wire.Event, Node: form.Node, Listener: form.Listener, Payload: payload, Random: fmt.Sprintf("%x", digest(p.sealed, string(payload)))}
	res.server.counters.events.Add(1)
	return page.Post(submit, form.Edits(p.body.fields), res.server.config.AroundEvent), nil
}

// findForm returns the form that the mark names, if the page shows it.
func (res *response) findForm() (found *webform.Form) {
	p, seen := res.post, formNames{}
	for root := range res.roots {
		d := webform.Scan(res.session.page.AppendRoot(nil, root, ""))
		for f, name := range seen.in(d) {
			if name == p.mark.Form && bytes.Contains(*res.body, rootMarker(root)) {
				p.hash = f.Hash
				alike, names := p.alike(d)
				found, p.root, p.place, p.names = f, root, slices.Index(alike, f), names
			}
		}
	}
	return found
}

// alike lists a document's forms that have the hash of the posted one, and their names.
func (p *formPost) alike(d *webform.Document) (forms []*webform.Form, names []string) {
	all := d.Names()
	for _, f := range d.Forms {
		if f.Hash == p.hash {
			forms, names = append(forms, f), append(names, all[f])
		}
	}
	return forms, names
}

// findAgain returns the posted form after its handler has run, or nil. Its errors may have
// changed its name. Then it is the one in its place, unless the rows around it have changed too.
func (p *formPost) findAgain(d *webform.Document) *webform.Form {
	forms, names := p.alike(d)
	if i := slices.Index(names, p.names[p.place]); i >= 0 {
		return forms[i]
	}
	if len(names) == len(p.names) && slices.Equal(names[:p.place], p.names[:p.place]) && slices.Equal(names[p.place+1:], p.names[p.place+1:]) {
		return forms[p.place]
	}
	return nil
}

// placeRoots puts each root's markup in the place of its marker. show, if set, is given the posted form.
func (res *response) placeRoots(show func(*webform.Form)) {
	p := res.post
	for root := range res.roots {
		extra := ""
		if root == 0 {
			extra = string(res.stamp)
		}
		d := webform.Scan(res.session.page.AppendRoot(nil, root, extra))
		var posted *webform.Form
		if show != nil && root == p.root {
			if posted = p.findAgain(d); posted != nil {
				show(posted)
			}
		}
		res.markForms(d, posted)
		markup := d.Bytes()
		*res.body, res.markups = bytes.Replace(*res.body, rootMarker(root), markup, 1), append(res.markups, markup)
	}
}

// showRefused makes the body the page with its errors, and with what was typed. It reports false if it has had to answer otherwise.
func (res *response) showRefused(outcome engine.Outcome) (shown bool) {
	p, page, message := res.post, res.session.page, outcome.Message
	if res.status = http.StatusUnprocessableEntity; outcome.Refusal == wire.Failed {
		res.status, message = http.StatusInternalServerError, "Something went wrong."
	}
	hadFiles := false
	for _, receiver := range p.body.receivers { // the next post is another page's, which will not have them
		hadFiles = receiver.Withdraw() || hadFiles
	}
	if page.Unnumber(); hadFiles {
		message = strings.TrimSpace(message + " Choose your files again.")
	}
	if message != "" { // the client takes the form's message away, and shows this
		_ = page.Command(wire.FormNotify, []any{outcome.Refusal, message}) // it fails only for a client that has stopped reading
	}
	if outcome.Target == "" {
		// Once a script has written to its entry of the history, a browser reloads the page with a GET. The URL ends as it was.
		query := "?" + res.request.URL.RawQuery
		_ = errors.Join(page.Command(wire.NavReplace, query+"&"), page.Command(wire.NavReplace, query))
	}
	res.placeRoots(func(f *webform.Form) {
		if shown = true; message != "" {
			f.Say(message)
		}
		f.Refill(p.body.fields)
	})
	if res.session.estimate(); !shown {
		res.answerUnsent(res.status, cmp.Or(message, "The form is no longer on the page."))
	}
	return shown
}

// refusePost answers a post whose body is no good or, if err is nil, whose form is not on the page.
func (res *response) refusePost(err error) {
	switch _, limited := errors.AsType[*http.MaxBytesError](err); {
	case err == nil:
		res.server.refuse("a form is posted that its page does not show now", "path", res.request.URL.Path)
		res.answerUnsent(http.StatusConflict, "The page has changed, and no longer has that form.")
	case limited || errors.Is(err, wire.ErrTooLarge):
		res.server.refuse("a form's post is larger than Limits.MessageBytes, or its files are far too large")
		res.answerUnsent(http.StatusRequestEntityTooLarge, "That is too large to send.")
	default:
		res.server.refuse("a form's post is malformed, or was cut short", "error", err)
		res.answerUnsent(http.StatusBadRequest, "It did not arrive whole.")
	}
}
