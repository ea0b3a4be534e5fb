package browser

import (
	"fmt"
	"os"
	"path/filepath"
)

// act calls a function of kit.js on an element, as soon as there is one that is ready for it.
func (p *Page) act(what string, result any, function, selector string, args ...any) {
	p.t.Helper()
	p.poll(fmt.Sprintf("%s(%q)", what, selector), selector, func() error {
		return p.ask(result, function, append([]any{selector}, args...)...)
	})
}

// Fill focuses a field and replaces its text in one edit, as pasting would.
func (p *Page) Fill(selector, text string) {
	p.t.Helper()
	var done bool
	p.act("Fill", &done, "fill", selector, text)
	switch {
	case done:
	case text == "":
		p.Press("", "Delete")
	default:
		p.must("Fill", p.tab.InsertText(text))
	}
}

// Select chooses exactly these options of a select element, each by its value or else its label.
func (p *Page) Select(selector string, options ...string) {
	p.t.Helper()
	p.act("Select", nil, "select", selector, append([]string{}, options...))
}

// Submit submits the form that is or holds the element, by a click on its default button if it has one.
func (p *Page) Submit(selector string) {
	p.t.Helper()
	var done bool
	if p.act("Submit", &done, "submit", selector); !done {
		p.click("Submit", "submitter", selector, 1)
	}
}

// Upload chooses files from the disk in a file input, which may be hidden.
func (p *Page) Upload(selector string, paths ...string) {
	p.t.Helper()
	files := make([]string, len(paths))
	for i, path := range paths {
		var err error
		if files[i], err = filepath.Abs(path); err == nil {
			_, err = os.Stat(path)
		}
		if err != nil {
			p.t.Fatalf("browser: Upload: %v", err)
		}
	}
	p.act("Upload", nil, "fileInput", selector, len(files))
	p.must(fmt.Sprintf("Upload(%q)", selector), p.tab.SetFiles(invocation("one", selector), files))
}
