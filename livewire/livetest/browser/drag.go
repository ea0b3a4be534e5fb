package browser

import (
	"errors"
	"fmt"
)

// Drag drags a row with the mouse. See [livetest.Drag].
func (p *Page) Drag(from, to string) {
	p.t.Helper()
	what := fmt.Sprintf("Drag(%q, %q)", from, to)
	// Each step asks anew, since rows give way to the one that is dragged, and patches may move them.
	steer := func(selector, step string, arrived func(spot) error) {
		p.t.Helper()
		p.poll(what, selector, func() error {
			var at spot
			if err := p.ask(&at, step, selector); err != nil {
				return err
			}
			p.must(what, p.tab.MovePointer(at.X, at.Y))
			if !at.Ready {
				return errors.New(at.Problem)
			}
			return arrived(at)
		})
	}
	p.poll(what, to, func() error { return p.ask(new(bool), "headFor", to) })
	steer(from, "grip", func(at spot) error {
		p.must(what, p.tab.SetButton(true))
		p.must(what, p.tab.MovePointer(at.X+8, at.Y))
		var held bool
		err := p.ask(&held, "isDragged", from)
		if !held {
			p.Press("", "Escape")
			p.must(what, p.tab.SetButton(false))
			return errors.Join(errors.New("the row does not follow the pointer"), err)
		}
		return nil
	})
	// The page goes on following the pointer, so the row is safely there only if the pointer was in the right place already.
	var last spot
	steer(to, "landing", func(at spot) error {
		if at != last {
			last = at
			return errors.New("the row does not come to rest")
		}
		return nil
	})
	p.must(what, p.tab.SetButton(false))
}
