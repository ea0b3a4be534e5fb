package form

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/field"
	"github.com/wirelet/wirelet/internal/fragment"
	"github.com/wirelet/wirelet/internal/wire"
)

var submitSpec = engine.Spec("submit;send=form;prevent").Using(wire.ModuleForm)

// Submit goes on the <form>, and runs h when it is submitted with nothing wrong.
// Otherwise every field shows its error, and the first one takes the focus.
//
// If h returns [Errors], they show in the same way, each until its field is
// edited. If it returns nil or a redirect, the value counts as saved; to empty
// the form for the next entry, h calls [Form.Load]. After any other error the
// form stays as it is.
func (f *Form[T]) Submit(ctx context.Context, h func(context.Context, T) error) templ.Attributer {
	rendered, spec := f.state.Get(ctx), submitSpec
	if f.resend {
		spec += engine.Resend
	}
	return engine.Joined{
		templ.OrderedAttributes{
			{Key: "method", Value: "post"}, // should the script be missing, nothing typed ends up in a URL
			{Key: "novalidate", Value: true},
			{Key: "data-form", Value: f.id},
			{Key: "data-guard", Value: templ.KV(f.question, f.question != "")},
			{Key: "data-dirty", Value: f.Dirty(ctx)},
		},
		engine.Listen(ctx, spec, handler(func(ctx context.Context, payload []byte) error {
			return f.submit(ctx, payload, rendered, h)
		})),
		engine.Listen(ctx, "reset;prevent", handler(func(ctx context.Context, _ []byte) error {
			f.Reset(ctx)
			return nil
		})),
	}
}

// A submission is a form as it was submitted.
type submission[T any] struct {
	state   state[T]
	files   []string // by id
	handler func(context.Context, T) error
	event   context.Context // for on.ID, should it run later
}

func (f *Form[T]) submit(ctx context.Context, payload []byte, rendered state[T], h func(context.Context, T) error) error {
	var pairs [][2]string
	if err := json.Unmarshal(payload, &pairs); err != nil {
		return fmt.Errorf("%w: the event does not carry a form's fields: %w", wire.ErrMalformed, err)
	}
	f.state.Update(ctx, func(s state[T]) state[T] {
		s = f.posted(s.asOf(rendered), pairs, rendered.asSeen())
		s.submitted, s.rejected = true, nil
		return s
	})
	f.waiting.Set(ctx, nil)

	problems := maps.Clone(f.problems.Get(ctx))
	for _, u := range f.uploads {
		if problem := f.uploadProblem(ctx, u.name); problem != "" {
			problems[u.name] = problem
		}
	}
	if len(problems) > 0 {
		return f.refuse(problems)
	}
	sub := &submission[T]{state: f.state.Get(ctx), files: idsOf(f.files(ctx)), handler: h, event: ctx}
	if f.fateOf(ctx, sub) == pending {
		f.waiting.Set(ctx, sub)
		return nil
	}
	return f.run(ctx, sub)
}

// posted brings in what no binding has told: controls that have only a name, the
// button that was pressed, and what a browser filled in with no event.
func (f *Form[T]) posted(s state[T], pairs [][2]string, seen seenRows) state[T] {
	drafts := map[string]draft{}
	for _, pair := range pairs {
		path, present := s.findAsOf(seen, pair[0])
		if !present || field.Supported(path.Type) != nil || !path.Within(s.value) {
			continue
		}
		stored, _ := f.controls.Load(path.Name)
		control, _ := stored.(fragment.Control)
		text := strings.ReplaceAll(pair[1], "\r\n", "\n")
		if field.Toggles(control.Tag, control.Type, path.Type) && stored != nil {
			text = strconv.FormatBool(text == control.Value || !saysNo(text))
		}
		drafts[path.Name] = draft{path: path, kind: control.Type, texts: append(drafts[path.Name].texts, text)}
	}
	// Since a refused post, the user may have unticked a box or picked another button.
	for name, before := range s.unposted {
		if _, again := drafts[name]; !again && !f.binds(name) {
			s = s.edit(before)
		}
	}
	for name, d := range drafts {
		if f.knows(s, d) {
			continue
		}
		if _, noted := s.unposted[name]; !noted && !f.binds(name) {
			s.unposted = with(s.unposted, name, draft{path: d.path, texts: d.path.Format(s.value, "")})
		}
		s = s.edit(d)
	}
	return s
}

func (f *Form[T]) binds(name string) bool {
	_, bound := f.controls.Load(name)
	return bound
}

// saysNo reports whether text is that of a hidden input which stands in for an unticked box.
func saysNo(text string) bool {
	var yes bool
	return field.Parse(&yes, []string{text}, "") == nil && !yes
}

// knows reports whether what was posted for a field is no news.
func (f *Form[T]) knows(s state[T], posted draft) bool {
	shown := s.texts(posted.path, posted.kind)
	if posted.kind == "checkbox" && !field.IsBool(posted.path.Type) {
		// A post leaves out a box that is disabled, and has the others in the page's order.
		return !slices.ContainsFunc(posted.texts, func(text string) bool { return !slices.Contains(shown, text) })
	}
	if f.binds(posted.path.Name) && !field.IsList(posted.path.Type) {
		// One value may have several controls, such as a date and a time.
		return slices.Contains(posted.texts, strings.Join(shown, ""))
	}
	return strings.Join(shown, "\x00") == strings.Join(posted.texts, "\x00")
}

func (f *Form[T]) run(ctx context.Context, sub *submission[T]) error {
	before, basis := f.state.Get(ctx), f.basisAfterSubmit(ctx)
	err := sub.handler(ctx, sub.state.value)
	if rejected, is := errors.AsType[Errors](err); is {
		if rejected = canonicalErrors[T](rejected); len(rejected) > 0 {
			// Rows may have been removed while the submit waited for its files.
			rows := f.state.Get(ctx).rows
			rejected = renamed(rejected, func(name string) (string, bool) { return rows.follow(reflect.TypeFor[T](), sub.state.rows, name) })
			f.state.Update(ctx, func(s state[T]) state[T] {
				s.rejected = rejected
				return s
			})
			return f.refuse(rejected)
		}
		err = nil
	}
	if !succeeded(err) {
		return err
	}

	f.state.Update(ctx, func(s state[T]) state[T] {
		s.basis = basis
		if s.submitted { // or else the handler has loaded another value
			s.saved, s.savedRows, s.submitted, s.touched, s.unposted = sub.state.value, sub.state.rows, false, nil, nil
			s.added = s.addedWithout(func(row addedRow) bool { return slices.Contains(sub.state.added, row) })
			if alike(before.value, sub.state.value) {
				s.saved, s.savedRows = s.value, s.rows // with whatever the handler has set
			}
		}
		// What was typed while the submit waited for its files has not been saved.
		for name, d := range before.drafts {
			submitted, _ := sub.state.rows.follow(reflect.TypeFor[T](), before.rows, name)
			path, present := s.findAsOf(before.asSeen(), name)
			if d.path = path; present && !slices.Equal(d.texts, sub.state.drafts[submitted].texts) {
				s = s.edit(d)
			}
		}
		return s
	})
	for _, u := range f.uploads {
		for _, id := range sub.files {
			u.files.Remove(ctx, id)
		}
	}
	return err
}

// succeeded reports whether a handler's error is none, or a redirect.
func succeeded(err error) bool {
	response, is := errors.AsType[*engine.ResponseError](err)
	return err == nil || is && response.Location != ""
}

// refuse takes the user to the first error. Those that the view has no place for
// go to the page's notice, so that a submit never fails in silence.
func (f *Form[T]) refuse(problems Errors) error {
	if err := f.instance.Command(wire.FormFocus, f.id); err != nil {
		return err
	}
	unshown := f.unshown(problems)
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(unshown)) {
		lines = append(lines, strings.TrimPrefix(name+": "+unshown[name], ": "))
	}
	if lines == nil {
		return nil
	}
	return engine.InvalidError{Err: errors.New(strings.Join(lines, " "))}
}
