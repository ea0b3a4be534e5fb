package livewire

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"

	"github.com/wirelet/wirelet/internal/clip"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
)

// maxEmbedded bounds the elements of one page.
const maxEmbedded = 1000

// An embedding is the session's side of a page that uses published elements.
// The client lists all its elements at each change, so no message depends on another.
type embedding struct {
	*published
	ctx     context.Context
	page    *engine.Page
	mounted map[int]*embedded
}

type embedded struct {
	tag      string
	instance *engine.Instance // nil if its setup failed
	values   string
}

// A listed is one element, as the client describes it.
type listed struct {
	Number  int             `json:"number"`
	Tag     string          `json:"tag"`
	Values  json.RawMessage `json:"values"` // by attribute
	Slotted bool            `json:"slotted"`
}

func (p *published) open(ctx context.Context, s *session, elements json.RawMessage) {
	s.take()
	defer s.release()
	e := &embedding{p, context.WithoutCancel(ctx), s.page, map[int]*embedded{}}
	s.page.OnChannel(wire.ChannelElements, e.follow)
	// With no element there would be no patch, which is how a client learns that it is in step.
	s.page.Load(wire.ModuleMerge)
	if err := e.follow(elements); err != nil {
		s.server.refuse("a page's list of published elements cannot be read", "error", err)
	}
}

// follow mounts, updates and unmounts components to match the client's list.
func (e *embedding) follow(payload json.RawMessage) error {
	var elements []listed
	if err := json.Unmarshal(payload, &elements); err != nil {
		return fmt.Errorf("%w: the list of elements: %w", wire.ErrMalformed, err)
	}
	var tooMany error
	if len(elements) > maxEmbedded {
		elements, tooMany = elements[:maxEmbedded], fmt.Errorf("%w: a page can have at most %d published elements", wire.ErrMalformed, maxEmbedded)
	}
	present := map[int]bool{}
	for _, element := range elements {
		present[element.Number] = true
	}
	for number, old := range e.mounted {
		if !present[number] {
			if delete(e.mounted, number); old.instance != nil {
				old.instance.Remove()
			}
		}
	}
	for _, element := range elements {
		if err := e.place(element); err != nil {
			// It cannot fail, short of a client that has stopped reading.
			_ = e.page.Command(wire.EmbedRefuse, []any{element.Number, clip.Text(err.Error(), maxErrorBytes)})
		}
	}
	return tooMany
}

// place mounts or updates one element. Its error is for the page's author.
func (e *embedding) place(element listed) error {
	template, known := e.elements[element.Tag]
	old := e.mounted[element.Number]
	if !known || element.Number < 1 || old != nil && old.tag != element.Tag {
		return errors.New("this element is not published")
	}
	// A setup that has failed runs again only if other props are another instance.
	if old != nil && (old.values == string(element.Values) || old.instance == nil && !template.Kind().ByProps) {
		return nil
	}
	props, problem := template.decode(element.Values)
	if old != nil && old.instance != nil {
		if old.values = string(element.Values); problem == nil {
			old.instance.Give(template, props)
		}
		return problem
	}
	if problem != nil {
		props = template.Props()
	}
	instance, err := e.page.Embed(e.ctx, template.Template, props, element.Number, element.Slotted)
	e.mounted[element.Number] = &embedded{tag: element.Tag, instance: instance, values: string(element.Values)}
	if err != nil {
		return errors.New("the component could not be mounted") // the cause has gone to OnError
	}
	return problem
}

// decode returns the props that an element's attributes and properties make, checked.
func (t publishedElement) decode(encoded json.RawMessage) (props reflect.Value, err error) {
	var values map[string]json.RawMessage
	if err := json.Unmarshal(encoded, &values); err != nil {
		return props, err
	}
	props = t.Props()
	for _, f := range t.fields {
		if value, given := values[f.Name]; given {
			if err := f.Set(props, value); err != nil {
				return props, fmt.Errorf("%s: %w", f.Name, err)
			}
		}
	}
	if checker, has := props.Addr().Interface().(interface{ Validate() error }); has {
		err = checker.Validate()
	}
	return props, err
}
