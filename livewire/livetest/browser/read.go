package browser

import (
	"errors"
	"fmt"
	"reflect"
)

// readSettled calls a reader of kit.js if the page has loaded and, where live, is connected and idle.
// Both happen in one task of the page, so nothing can come between them.
func (p *Page) readSettled(live bool, result any, function string, args ...any) error {
	err := p.ask(result, "settled", append([]any{live, function}, args...)...)
	// The page reports a navigation before it answers, so this check has to come second.
	if _, running := p.tab.Navigation(); running {
		return errors.New("the page is still loading")
	}
	if err == nil && live {
		p.events.expectFaults(false)
	}
	return err
}

func (p *Page) online() bool { return !p.user.cut && !p.user.held }

// look polls a reader of kit.js until the page has settled and check, if any, accepts the value.
func look[T any](p *Page, what, function, selector string, check func(T) error, args ...any) (value T) {
	p.t.Helper()
	if selector != "" {
		what = fmt.Sprintf("%s(%q)", what, selector)
	}
	p.poll(what, selector, func() error {
		var fresh T
		err := p.readSettled(p.online(), &fresh, function, append([]any{selector}, args...)...)
		if value = fresh; err != nil || check == nil {
			return err
		}
		return check(fresh)
	})
	return value
}

func equals[T any](want T) func(T) error {
	return func(got T) error {
		if !reflect.DeepEqual(got, want) {
			return fmt.Errorf("got %#v, want %#v", got, want)
		}
		return nil
	}
}

// Settle waits until the document has loaded, <html> has data-live="connected", and it has no
// data-busy. A page with no data-live, or whose user is cut, stalled or held, only has to load.
// So does a page that has ended, once its notice says that it is no longer live.
func (p *Page) Settle() {
	p.t.Helper()
	look[string](p, "Settle", "url", "", nil)
}

// Text returns an element's text.
func (p *Page) Text(selector string) string {
	p.t.Helper()
	return look[string](p, "Text", "text", selector, nil)
}

// Texts returns the text of every element that matches.
func (p *Page) Texts(selector string) []string {
	p.t.Helper()
	return look[[]string](p, "Texts", "texts", selector, nil)
}

// Count returns how many elements match.
func (p *Page) Count(selector string) int {
	p.t.Helper()
	return look[int](p, "Count", "count", selector, nil)
}

// Value returns a field's current value.
func (p *Page) Value(selector string) string {
	p.t.Helper()
	return look[string](p, "Value", "value", selector, nil)
}

// Checked reports whether a checkbox or a radio button is ticked.
func (p *Page) Checked(selector string) bool {
	p.t.Helper()
	return look[bool](p, "Checked", "checked", selector, nil)
}

// Attribute returns an attribute's value, and whether the element has that attribute.
func (p *Page) Attribute(selector, name string) (value string, ok bool) {
	p.t.Helper()
	if found := look[*string](p, "Attribute", "attribute", selector, nil, name); found != nil {
		return *found, true
	}
	return "", false
}

// HTML returns an element's markup, its own tags included. Shadow roots appear in their declarative form.
func (p *Page) HTML(selector string) string {
	p.t.Helper()
	return look[string](p, "HTML", "html", selector, nil)
}

// URL returns the page's path, query and fragment.
func (p *Page) URL() string {
	p.t.Helper()
	return look[string](p, "URL", "url", "", nil)
}

// Title returns the document's title.
func (p *Page) Title() string {
	p.t.Helper()
	return look[string](p, "Title", "title", "", nil)
}

// ExpectText waits until the page has settled with want as an element's text. Every expectation asks
// for a settled page, so none can pass on what the server is about to change. For a state in
// between, use [Page.Wait].
func (p *Page) ExpectText(selector, want string) {
	p.t.Helper()
	look(p, "ExpectText", "text", selector, equals(want))
}

// ExpectTexts waits until the elements that match have exactly these texts, in this order.
func (p *Page) ExpectTexts(selector string, want ...string) {
	p.t.Helper()
	look(p, "ExpectTexts", "texts", selector, equals(append([]string{}, want...)))
}

// ExpectCount waits until exactly want elements match.
func (p *Page) ExpectCount(selector string, want int) {
	p.t.Helper()
	look(p, "ExpectCount", "count", selector, equals(want))
}

// ExpectValue waits until a field's value is want.
func (p *Page) ExpectValue(selector, want string) {
	p.t.Helper()
	look(p, "ExpectValue", "value", selector, equals(want))
}

// ExpectChecked waits until a checkbox or a radio button is ticked, or is not.
func (p *Page) ExpectChecked(selector string, want bool) {
	p.t.Helper()
	look(p, "ExpectChecked", "checked", selector, equals(want))
}

// ExpectAttribute waits until an element has the attribute, with the value want.
func (p *Page) ExpectAttribute(selector, name, want string) {
	p.t.Helper()
	look(p, "ExpectAttribute", "attribute", selector, func(got *string) error {
		if got == nil {
			return fmt.Errorf("it has no attribute %s", name)
		}
		return equals(want)(*got)
	}, name)
}

// ExpectFocus waits until an element has the focus.
func (p *Page) ExpectFocus(selector string) {
	p.t.Helper()
	look[bool](p, "ExpectFocus", "focused", selector, nil)
}

// ExpectURL waits until the page's path, query and fragment are want.
func (p *Page) ExpectURL(want string) {
	p.t.Helper()
	look(p, "ExpectURL", "url", "", equals(want))
}

// ExpectTitle waits until the document's title is want.
func (p *Page) ExpectTitle(want string) {
	p.t.Helper()
	look(p, "ExpectTitle", "title", "", equals(want))
}
