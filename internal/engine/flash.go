package engine

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/wirelet/wirelet/internal/wire"
)

// A Flash is a message for the user. Its JSON is what a sealed flash holds, in a list.
type Flash struct {
	ID   string `json:"i"`
	Kind string `json:"k"`
	Text string `json:"t"`
}

// maxFlashBytes is the most JSON that fits in a cookie once it is sealed.
const maxFlashBytes = 2800

// EncodeFlashes returns what is sealed for some flashes. It fails if that would not fit in a cookie.
func EncodeFlashes(flashes []Flash) ([]byte, error) {
	var b bytes.Buffer
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(flashes) // strings always encode
	if b.Len() > maxFlashBytes {
		return nil, fmt.Errorf("nav.Flash: the messages that wait to be shown would take %d bytes, and a cookie holds %d: shorten them",
			b.Len(), maxFlashBytes)
	}
	return b.Bytes(), nil
}

// AddFlash takes a flash from a component or from an HTTP handler, on any goroutine.
func AddFlash(ctx context.Context, f Flash) error {
	in := Of(ctx)
	if renderingContext(ctx) != nil {
		return errors.New("nav.Flash is called in a view, which runs many times: call it in a handler")
	}
	if err := in.NeedPage("nav.Flash"); err != nil {
		return err
	}
	if stage, mounted := ctx.Value(StageKey{}).(Stage); mounted {
		if taken, err := stage.Flash(f, in != nil); taken {
			return err
		}
	}
	if in == nil {
		return errors.New("nav.Flash needs the ctx of a component, or of a request that a handler under livewire's Mount is answering")
	}
	return in.flash(f)
}

// A Board shows flashes. Its methods may be called from any goroutine.
type Board interface {
	Add([]Flash)
	Clear()
}

// flashes is the messages of a page.
type flashes struct {
	mu      sync.Mutex
	shown   board
	next    board   // of the link that is waiting, unless it shares shown
	nextOf  *Link   // that link
	pending []Flash // what is running may yet lead to another page
}

// A board is a Board with its readers or, until it has any, the flashes for it.
type board struct {
	Board
	readers []*Instance
	waiting []Flash
}

func (b *board) add(more []Flash) {
	if b.Board != nil {
		b.Add(more)
	} else {
		b.waiting = append(b.waiting, more...)
		b.waiting = b.waiting[max(len(b.waiting)-MaxMessages, 0):]
	}
}

// MaxMessages bounds the messages of a page that dismisses none.
const MaxMessages = 100

func (p *Page) ensureFlashes() *flashes {
	p.inbox.mu.Lock()
	defer p.inbox.mu.Unlock()
	return ensure(&ensure(&p.extensions).flashes)
}

// Board returns the component's board, which start makes on first use.
func (in *Instance) Board(start func([]Flash) Board) Board {
	f := in.page.ensureFlashes()
	f.mu.Lock()
	defer f.mu.Unlock()
	b := f.boardFor(in.Link())
	if b.Board == nil {
		b.Board, b.waiting = start(b.waiting), nil
	}
	if b.readers = slices.DeleteFunc(b.readers, hasGone); in.mayStay() && !slices.Contains(b.readers, in) {
		b.readers = append(b.readers, in)
	}
	return b.Board
}

func hasGone(in *Instance) bool { return in.ctx.Err() != nil }

// boardFor returns the board of a link's page or, for nil, of the page that is shown.
// They are the same while that one has a reader which may stay.
func (f *flashes) boardFor(l *Link) *board {
	if l == nil || l != f.nextOf && slices.ContainsFunc(f.shown.readers, func(in *Instance) bool { return !hasGone(in) && isShown(in) }) {
		return &f.shown
	}
	if l != f.nextOf {
		f.next, f.nextOf = board{}, l
	}
	return &f.next
}

// Show adds flashes to the page. It may be called from any goroutine.
func (p *Page) Show(more []Flash) {
	f := p.ensureFlashes()
	f.mu.Lock()
	defer f.mu.Unlock()
	f.shown.add(more)
}

// Show adds flashes to the link's page. It may be called from any goroutine.
func (l *Link) Show(more []Flash) {
	f := l.page.ensureFlashes()
	f.mu.Lock()
	defer f.mu.Unlock()
	if !l.Waits() {
		return
	}
	if b := f.boardFor(l); b == &f.next {
		b.add(more)
	} else {
		l.AtCommit(func() { l.page.Show(more) })
	}
}

// renewFlashes follows a link. The last page's messages stay only with a component that shows them.
func (p *Page) renewFlashes(l *Link) {
	f := p.extensions.flashes
	if f == nil {
		return
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.nextOf == l {
		f.shown = f.next
	} else if !slices.ContainsFunc(f.shown.readers, func(in *Instance) bool { return !hasGone(in) && !l.brought(in) }) {
		if f.shown.waiting = nil; f.shown.Board != nil {
			f.shown.Clear()
		}
	}
	f.next, f.nextOf = board{}, nil
}

// flash shows a message once the code that is running has returned, unless that sends the browser to another page.
func (in *Instance) flash(message Flash) error {
	if l := in.Link(); l != nil && l.AtCommit(func() { in.page.Show([]Flash{message}) }) {
		return nil
	}
	p, f := in.page, in.page.ensureFlashes()
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, err := EncodeFlashes(append(slices.Clone(f.pending), message)); err != nil {
		return err
	}
	if f.pending = append(f.pending, message); len(f.pending) == 1 {
		enqueue(p, &p.inbox.tasks, p.settleFlashes)
	}
	return nil
}

func (c command) leaves() bool { return c.name == wire.NavVisit || c.name == wire.NavLoad }

// settleFlashes shows the pending flashes or, ahead of a command that leaves, has the client put them in a cookie.
func (p *Page) settleFlashes() {
	f := p.ensureFlashes()
	f.mu.Lock()
	defer f.mu.Unlock()
	pending := f.pending
	f.pending = nil
	p.inbox.mu.Lock()
	at := slices.IndexFunc(p.inbox.commands, command.leaves)
	if at >= 0 {
		encoded, _ := EncodeFlashes(pending) // flash has checked them
		sealed := wire.AppendQuoted(nil, p.env.Seal(SealFlash, encoded))
		p.inbox.commands = slices.Insert(p.inbox.commands, at, command{name: wire.NavFlash, argument: sealed})
	}
	p.inbox.mu.Unlock()
	if at < 0 {
		f.shown.add(pending)
	}
}
