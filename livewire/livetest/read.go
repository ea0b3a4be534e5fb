package livetest

import (
	"fmt"
	"reflect"

	"golang.org/x/net/html"
)

// look reads a settled page. Given want, it waits until it reads that value.
func look[T any](p *tab, what, selector string, read func(selector string) (T, error), want ...T) (got T) {
	p.t.Helper()
	p.poll(what, selector, func() (err error) {
		if err = p.client.Unsettled(); err == nil {
			got, err = read(selector)
		}
		if err == nil && len(want) > 0 && !reflect.DeepEqual(got, want[0]) {
			return fmt.Errorf("got %#v, want %#v", got, want[0])
		}
		return err
	})
	return got
}

// ofOne makes a reader of the first element that matches.
func ofOne[T any](p *tab, read func(*html.Node) (T, error)) func(string) (T, error) {
	return func(selector string) (none T, _ error) {
		n, err := p.one(selector)
		if err != nil {
			return none, err
		}
		return read(n)
	}
}

func readText(n *html.Node) (string, error) { return textOf(n), nil }

func (p *tab) readTexts(selector string) ([]string, error) {
	found, err := p.all(selector)
	texts := make([]string, len(found))
	for i, n := range found {
		texts[i] = textOf(n)
	}
	return texts, err
}

func (p *tab) readCount(selector string) (int, error) {
	found, err := p.all(selector)
	return len(found), err
}

func (p *tab) readValue(n *html.Node) (string, error) {
	if !is(n, "input", "textarea", "select", "option", "button", "output", "progress", "meter") && !has(n, "value") {
		return "", fmt.Errorf("%s has no value", tagOf(n))
	}
	return p.value(n), nil
}

func (p *tab) readChecked(n *html.Node) (bool, error) {
	if !is(n, "input") {
		return false, fmt.Errorf("%s cannot be ticked", tagOf(n))
	}
	return p.checked(n), nil
}

func (p *tab) readURL(string) (string, error) { return p.shownURL(), nil }

func (p *tab) readTitle(string) (string, error) {
	if title := p.first("title"); title != nil {
		return textOf(title), nil
	}
	return "", nil
}

func (p *tab) Text(selector string) string {
	p.t.Helper()
	return look(p, "Text", selector, ofOne(p, readText))
}

func (p *tab) Texts(selector string) []string {
	p.t.Helper()
	return look(p, "Texts", selector, p.readTexts)
}

func (p *tab) Count(selector string) int {
	p.t.Helper()
	return look(p, "Count", selector, p.readCount)
}

func (p *tab) Value(selector string) string {
	p.t.Helper()
	return look(p, "Value", selector, ofOne(p, p.readValue))
}

func (p *tab) Checked(selector string) bool {
	p.t.Helper()
	return look(p, "Checked", selector, ofOne(p, p.readChecked))
}

func (p *tab) Attribute(selector, name string) (value string, ok bool) {
	p.t.Helper()
	n := look(p, "Attribute", selector, ofOne(p, func(n *html.Node) (*html.Node, error) { return n, nil }))
	return attribute(n, name), has(n, name)
}

func (p *tab) HTML(selector string) string {
	p.t.Helper()
	return look(p, "HTML", selector, ofOne(p, func(n *html.Node) (string, error) { return markupOf(n), nil }))
}

func (p *tab) URL() string {
	p.t.Helper()
	return look(p, "URL", "", p.readURL)
}

func (p *tab) Title() string {
	p.t.Helper()
	return look(p, "Title", "", p.readTitle)
}

func (p *tab) ExpectText(selector, want string) {
	p.t.Helper()
	look(p, "ExpectText", selector, ofOne(p, readText), want)
}

func (p *tab) ExpectTexts(selector string, want ...string) {
	p.t.Helper()
	look(p, "ExpectTexts", selector, p.readTexts, append([]string{}, want...))
}

func (p *tab) ExpectCount(selector string, want int) {
	p.t.Helper()
	look(p, "ExpectCount", selector, p.readCount, want)
}

func (p *tab) ExpectValue(selector, want string) {
	p.t.Helper()
	look(p, "ExpectValue", selector, ofOne(p, p.readValue), want)
}

func (p *tab) ExpectChecked(selector string, want bool) {
	p.t.Helper()
	look(p, "ExpectChecked", selector, ofOne(p, p.readChecked), want)
}

func (p *tab) ExpectAttribute(selector, name, want string) {
	p.t.Helper()
	look(p, "ExpectAttribute", selector, ofOne(p, func(n *html.Node) (string, error) {
		if !has(n, name) {
			return "", fmt.Errorf("it has no attribute %s", name)
		}
		return attribute(n, name), nil
	}), want)
}

func (p *tab) ExpectFocus(selector string) {
	p.t.Helper()
	look(p, "ExpectFocus", selector, ofOne(p, func(n *html.Node) (bool, error) {
		if active := p.active(); active != n && (shadowOf(n) == nil || !within(active, n)) {
			return false, fmt.Errorf("the focus is on %s", tagOf(active))
		}
		return true, nil
	}))
}

func (p *tab) ExpectURL(want string) {
	p.t.Helper()
	look(p, "ExpectURL", "", p.readURL, want)
}

func (p *tab) ExpectTitle(want string) {
	p.t.Helper()
	look(p, "ExpectTitle", "", p.readTitle, want)
}
