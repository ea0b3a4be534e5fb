package browser

import (
	"errors"
	"fmt"
)

// A spot is where the pointer should go. Unless Ready, going there only reveals the element.
type spot struct {
	X, Y    float64
	Ready   bool
	Problem string
}

// Click waits until an element is visible, enabled and not covered, scrolls to it and clicks it.
// It reveals an element that shows on hover, and reaches a hidden control by its label.
func (p *Page) Click(selector string) {
	p.t.Helper()
	p.click("Click", "element", selector, 1)
}

// DoubleClick is like [Page.Click] with two clicks.
func (p *Page) DoubleClick(selector string) {
	p.t.Helper()
	p.click("DoubleClick", "element", selector, 2)
}

// Hover moves the pointer onto an element.
func (p *Page) Hover(selector string) {
	p.t.Helper()
	p.click("Hover", "element", selector, 0)
}

// click clicks the element that a function of kit.js finds for selector.
func (p *Page) click(what, finder, selector string, times int) {
	p.t.Helper()
	p.poll(fmt.Sprintf("%s(%q)", what, selector), selector, func() error {
		var at spot
		if err := p.ask(&at, "aim", finder, selector, times > 0); err != nil {
			return err
		}
		p.must(what, p.tab.MovePointer(at.X, at.Y))
		if !at.Ready {
			return errors.New(at.Problem)
		}
		if times > 0 {
			p.must(what, p.tab.Click(times))
		}
		// An error here means that the click took the document away, so it did not miss.
		var missed bool
		if _ = p.ask(&missed, "missed"); missed {
			return errors.New("it keeps moving away from the pointer")
		}
		return nil
	})
}
