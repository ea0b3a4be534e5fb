package upload

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/spool"
	"github.com/wirelet/wirelet/internal/webform"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// What a file input and a drop zone listen for.
var (
	inputSpec = engine.Spec("change;local").Using(wire.ModuleForm)
	dropSpec  = engine.Spec("dragenter,dragover,dragleave,drop;local;prevent").Using(wire.ModuleForm)
)

const (
	maxIDBytes = 64
	// maxRefused bounds the refused files that one choice adds to the list.
	maxRefused = 100
)

// Files are the files that the user has chosen in one place. They are a
// store.Readable[[]File].
type Files struct {
	config   Config
	instance *engine.Instance
	receiver *receiver
	shown    *store.Value[[]File]

	mu        sync.Mutex // guards transfers, and everything in them
	transfers []*transfer
}

// New returns an empty list of files, which lasts until its component unmounts.
// It panics if the Config has a mistake.
func New(ctx context.Context, config Config) *Files {
	in := engine.MustHavePage(ctx, "upload.New")
	u := &Files{config: config.complete(), instance: in, receiver: receiverOf(in.Page()), shown: store.New[[]File](nil)}
	if server := u.receiver.server; server != nil {
		server.Budget.Expect(u.config.MaxFiles, u.config.MaxBytes)
		spool.SweepOnce(u.config.Dir)
	}
	in.OnUnmount(func() { u.Clear(context.Background()) })
	return u
}

// Input makes an <input> choose files. The input itself stays empty; show [Files.Get] beside it.
func (u *Files) Input(ctx context.Context) templ.Attributer {
	takesPosts := u.instance.Page().TakesPosts()
	var receiver engine.Handler
	if takesPosts {
		receiver = &posted{files: u}
	}
	return engine.Joined{
		templ.OrderedAttributes{
			{Key: "type", Value: "file"},
			{Key: "name", Value: templ.KV(webform.FileField, takesPosts)},
			{Key: "multiple", Value: u.config.MaxFiles > 1},
			{Key: "accept", Value: templ.KV(u.config.accept(), len(u.config.Types) > 0)},
		},
		engine.Listen(ctx, inputSpec, receiver),
		on.Event(ctx, "wirelet:files", u.consider),
	}
}

// Zone lets files be dropped on an element, which has a data-dragging attribute
// while some are held over it. Offer [Files.Input] too, for the keyboard.
func (u *Files) Zone(ctx context.Context) templ.Attributer {
	return engine.Joined{
		engine.Listen(ctx, dropSpec, nil),
		on.Event(ctx, "wirelet:files", u.consider),
	}
}

// Get returns the files in the order they were chosen, and subscribes the render,
// computed value or watcher that ctx belongs to. Progress changes about ten times
// a second. A file with a problem stays until it is removed, or others are chosen.
func (u *Files) Get(ctx context.Context) []File { return u.shown.Get(ctx) }

// Remove takes a file off the list, cancels it if it is on its way, and deletes
// its temporary file. That is I/O, so it does not belong in a store.Action.
func (u *Files) Remove(ctx context.Context, id string) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.drop(func(f File) bool { return f.ID == id })
	u.publish(ctx)
}

// Clear removes every file.
func (u *Files) Clear(ctx context.Context) {
	u.mu.Lock()
	defer u.mu.Unlock()
	u.drop(func(File) bool { return true })
	u.publish(ctx)
}

// An offer is what the browser says of a file that was chosen.
type offer struct {
	ID, Name string
	Size     int64
}

// consider lists the files of one choice, and asks the browser for those within the limits.
func (u *Files) consider(ctx context.Context, offers []offer) error {
	if slices.ContainsFunc(offers, func(o offer) bool { return o.ID == "" || len(o.ID) > maxIDBytes || o.Size < 0 }) {
		return fmt.Errorf("%w: a file was offered without a proper id or size", wire.ErrMalformed)
	}
	// These take other pages' locks, so this one's must be free.
	for _, evict := range u.list(ctx, offers) {
		evict()
	}
	return nil
}

// list does the work of consider, and returns what deletes the files that have had to make room.
func (u *Files) list(ctx context.Context, offers []offer) (evictions []func()) {
	u.mu.Lock()
	defer u.mu.Unlock()
	// A page that is mounted afresh may offer a file twice.
	offers = slices.DeleteFunc(offers, func(o offer) bool { return u.receiver.find(o.ID) != nil })
	if len(offers) == 0 {
		return nil
	}
	// A file that is refused at sight does not cost the user the one they had.
	first := slices.IndexFunc(offers, func(o offer) bool { return o.Size <= u.config.MaxBytes })
	u.drop(func(f File) bool { return f.Problem != "" })
	full := false
	if u.config.MaxFiles == 1 && first >= 0 && len(u.transfers) > 0 {
		full = !u.transfers[0].claim.Fits(offers[first].Size)
		u.drop(func(File) bool { return !full })
	}

	held := len(u.transfers)
	var wanted, refused []string
	for _, o := range offers {
		t := &transfer{owner: u, File: File{ID: o.ID, Name: displayName(o.Name), Size: o.Size}}
		switch {
		case o.Size > u.config.MaxBytes:
			t.Problem = u.config.tooLarge()
		case full:
			t.Problem = noRoom
		case held+len(wanted) >= u.config.MaxFiles:
			t.Problem = u.config.tooMany()
		case !u.receiver.add(t):
			continue
		default:
			var more []func()
			t.claim, more = u.receiver.account.Claim(o.Size, t.evict)
			if evictions, full = append(evictions, more...), t.claim == nil; full {
				t.discard()
				t.Problem = noRoom
			}
		}
		if t.Problem == "" {
			wanted, u.transfers = append(wanted, o.ID), append(u.transfers, t)
		} else if refused = append(refused, o.ID); len(refused) <= maxRefused {
			u.transfers = append(u.transfers, t)
		}
	}
	if full {
		u.refuse("a file does not fit in Limits.UploadBytes, beside those of connected pages")
	}
	u.publish(ctx)
	u.tell(wire.FormForget, refused)
	u.tell(wire.FormSend, wanted)
	return evictions
}

// drop ends the transfers that match, and takes them off the list. The caller holds mu.
func (u *Files) drop(matches func(File) bool) {
	var ids []string
	u.transfers = slices.DeleteFunc(u.transfers, func(t *transfer) bool {
		if !matches(t.File) {
			return false
		}
		t.discard()
		ids = append(ids, t.ID)
		return true
	})
	u.tell(wire.FormForget, ids)
}

// publish shows the transfers as they are now. The caller holds mu.
func (u *Files) publish(ctx context.Context) {
	files := make([]File, len(u.transfers))
	for i, t := range u.transfers {
		files[i] = t.File
	}
	if !slices.Equal(files, u.shown.Peek()) {
		u.shown.Set(ctx, files)
	}
}

func (u *Files) tell(command wire.Command, ids []string) {
	if len(ids) > 0 && u.instance.Page().Command(command, ids) != nil {
		u.refuse("a page chooses files, and does not read the answers")
	}
}

// refuse counts a refusal.
func (u *Files) refuse(cause string) { u.receiver.env.Refuse(cause) }

// report passes on an error of a kind at most once a minute, since a client can
// repeat what causes it. That runs apart: the app's OnError must not run under mu.
func (u *Files) report(kind string, err error) {
	if err != nil && u.receiver.server.Due(kind) {
		go u.instance.Report(engine.PhaseBackground, err)
	}
}
