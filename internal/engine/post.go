package engine

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/webform"
	"github.com/wirelet/wirelet/internal/wire"
)

// This file is a page's part in a form that is posted with no script. The page is mounted for
// that request, and its nodes are numbered only to find the form: no client ever has those numbers.

// A postable is the listener of a form, on a server that takes posts.
type postable struct {
	*resendable // which also notices loops
	resends     bool
}

func (l *postable) Items() []templ.KeyValue[string, any] {
	o := l.page.rendering.output
	if o == nil {
		return nil
	}
	name, keyed, problem := placeName(o, functionName(l.handler))
	values := []string{l.page.settings.sign(name)}
	if problem == inLoop || l.page.settings.isLoop(l.call) {
		values = append(values, webform.Looped)
	} else if keyed {
		values = append(values, webform.Keyed)
	}
	spec := l.spec.With(webform.Option, values...)
	if l.resends { // the client looks for that signature at the end
		spec += l.signed(o)[len(l.spec):]
	}
	return l.markWith(spec)
}

// TakesPosts reports whether the server takes forms that are posted with no script.
func (p *Page) TakesPosts() bool { return p.settings.FormPosts }

// A FileReceiver is the Handler of an input whose files may come with a post.
type FileReceiver interface {
	Handler
	// Receive reads one file, of at most that many bytes if the number is not negative. It may leave some unread.
	Receive(name string, content io.Reader, most int64) error
	// Offer lists the files that it has read, and says what is wrong with one of them, if anything.
	Offer() (problem string)
	// Withdraw takes those off the list that are whole, and reports whether there were any.
	Withdraw() bool
}

// FileReceiverAt returns that of a node, or nil.
func (p *Page) FileReceiverAt(node uint32) FileReceiver {
	r, marks := p.find(node)
	for _, mark := range marks {
		if receiver, is := r.handlers.at(mark).(FileReceiver); is {
			return receiver
		}
	}
	return nil
}

// An Outcome is what has come of a post.
type Outcome struct {
	// Refusal is Gone if the handler has not run, Invalid or Failed, or empty after a success.
	// Message is for the user, and may be empty if the form shows its errors.
	Refusal wire.Reason
	Message string
	// Cookies are sealed. Target is where the browser is to go, relative to the page. It is empty for the page itself.
	Cookies []string
	Target  string
}

// Post gives a form's bound controls their text, and runs its submit handler: all in one call of around. It then calls Unnumber.
func (p *Page) Post(submit wire.Message, edits []webform.Edit, around Around) Outcome {
	p.inbox.mu.Lock()
	earlier := p.inbox.commands // of setups, which the next page runs again
	p.inbox.commands = nil
	p.inbox.mu.Unlock()
	outcome := Outcome{Refusal: wire.Gone}
	p.Dispatch(submit, time.Now(), func(ctx context.Context, tag string, run func(context.Context) error) error {
		err := around.run(ctx, tag, Plain(func(ctx context.Context) error {
			if err := p.enter(ctx, edits); err != nil {
				return err
			}
			return run(ctx)
		}), nil)
		response, _ := errors.AsType[*ResponseError](err)
		if invalid, is := errors.AsType[InvalidError](err); is {
			outcome = Outcome{Refusal: wire.Invalid, Message: invalid.Error()}
		} else if outcome.Refusal = ""; err != nil && (response == nil || response.Location == "") {
			outcome.Refusal = wire.Failed
		}
		return err
	})
	p.Unnumber()
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	outcome.follow(p.inbox.commands)
	p.inbox.commands = append(earlier, p.inbox.commands...)
	return outcome
}

func (p *Page) enter(ctx context.Context, edits []webform.Edit) error {
	for _, edit := range edits {
		if r, marks := p.find(edit.Node); len(marks) > 0 {
			if binding, is := r.handlers.at(marks[0]).(Binding); is {
				if err := binding.Handle(ctx, edit.Payload); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// follow does with commands what a response can.
func (o *Outcome) follow(commands []command) {
	left := false
	for _, c := range commands {
		var text string
		_ = json.Unmarshal(c.argument, &text) // those that matter here have a string
		switch {
		case c.name == wire.FormFocus && o.Refusal == "":
			o.Refusal = wire.Invalid
		case c.name == wire.NavCookie:
			o.Cookies = append(o.Cookies, text)
		case c.leaves():
			o.Target, left = text, true
		case left || c.name != wire.NavPush && c.name != wire.NavReplace:
		case strings.HasPrefix(text, "?"):
			o.Target = o.Target[:strings.IndexAny(o.Target+"?", "?#")] + text
		default:
			o.Target = text
		}
	}
}

// Unnumber takes back the numbers that AppendRoot has given out, and renders what has changed.
func (p *Page) Unnumber() {
	for _, root := range p.tree.roots {
		root.Unnumber()
	}
	for _, v := range p.viewers() {
		v.shared.mu.Lock()
		v.following, v.sights = false, nil
		v.shared.mu.Unlock()
	}
	if p.events.index = nil; p.outgoing != nil {
		p.outgoing.trailing = nil
	}
	p.settleViewers()
	p.Settle()
	p.client.answering = false
	p.markCurrent()
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	p.inbox.commands = slices.DeleteFunc(p.inbox.commands, func(c command) bool { return c.name == wire.FormSend })
}

// markCurrent says that the client will see each component only with the props that it has now.
func (p *Page) markCurrent() {
	for _, in := range p.events.outdated {
		in.staleBefore = 0
	}
	p.events.outdated = nil
}
