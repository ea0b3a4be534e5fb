package browser

import (
	"errors"
	"fmt"
)

// Scroll scrolls a virtual list. See [livetest.Scroll].
func (p *Page) Scroll(selector string, index int) {
	p.t.Helper()
	// Each step gets nearer, since the height of rows that have not come is a guess.
	p.poll(fmt.Sprintf("Scroll(%q, %d)", selector, index), selector, func() error {
		p.Settle()
		var at spot
		if err := p.ask(&at, "scrollToRow", selector, index); err != nil {
			return err
		}
		// The page hears of a scroll in its next frame.
		if p.Eval("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))", nil); at.Ready {
			return nil
		}
		return errors.New(at.Problem)
	})
}
