//go:build firefox

package firefox

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/testing/chaos"
)

// Keys, as WebDriver spells them.
const (
	backspace = "\uE003"
	tab       = "\uE004"
	enter     = "\uE007"
	escape    = "\uE00C"
	end       = "\uE010"
	left      = "\uE012"
)

// A page is the browser's tab during one test, behind a proxy of its own.
type page struct {
	*browser
	t     *testing.T
	proxy *chaos.Proxy
}

// open loads the root of the server at an address. Its socket waits if held.
func (p *page) open(address string, held bool) {
	p.t.Helper()
	p.proxy.SetBackend(strings.TrimPrefix(address, "http://"))
	p.proxy.HoldUpgrades(held)
	p.navigate("http://" + p.proxy.Addr())
}

func (p *page) navigate(url string) {
	p.t.Helper()
	p.call(p.t, "browsingContext.navigate", object{"context": p.tab, "url": url, "wait": "complete"}, nil)
}

// eval returns an expression's value as a string, or what it threw. It may use $ and $$.
func (p *page) eval(expression string) string {
	p.t.Helper()
	var answer struct {
		Result           struct{ Value string }
		ExceptionDetails struct{ Text string }
	}
	p.call(p.t, "script.evaluate", object{
		"expression": `(($, $$) => String(` + expression + `))((s) => document.querySelector(s), (s) => [...document.querySelectorAll(s)])`,
		"target":     object{"context": p.tab}, "awaitPromise": false,
	}, &answer)
	return answer.Result.Value + answer.ExceptionDetails.Text
}

// until waits for an expression to have a value.
func (p *page) until(expression, want string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience / 3); ; time.Sleep(10 * time.Millisecond) {
		got := p.eval(expression)
		if got == want {
			return
		}
		if time.Now().After(deadline) {
			p.t.Fatalf("%s is %q, want %q", expression, got, want)
		}
	}
}

// expect is like until, for a page that has settled.
func (p *page) expect(expression, want string) {
	p.t.Helper()
	p.until(`$("html[data-live=connected]:not([data-busy])") ? `+expression+` : "unsettled"`, want)
}

func (p *page) perform(kind string, actions []object) {
	p.t.Helper()
	p.call(p.t, "input.performActions", object{"context": p.tab, "actions": []object{{"type": kind, "id": kind, "actions": actions}}}, nil)
}

// press strikes keys wherever the focus is.
func (p *page) press(keys string) {
	p.t.Helper()
	var actions []object
	for _, key := range keys {
		actions = append(actions, object{"type": "keyDown", "value": string(key)}, object{"type": "keyUp", "value": string(key)})
	}
	p.perform("key", actions)
}

// typeIn strikes keys at the end of a field's text.
func (p *page) typeIn(selector, keys string) {
	p.t.Helper()
	p.until(fmt.Sprintf(`($(%[1]q).focus(), document.activeElement === $(%[1]q))`, selector), "true")
	p.press(end + keys)
}

func (p *page) click(selector string) { p.clicks(selector, 1) }

func (p *page) clicks(selector string, times int) {
	p.t.Helper()
	p.until(fmt.Sprintf(`!!$(%q)`, selector), "true")
	var x, y int
	middle := p.eval(fmt.Sprintf(`((box) => [box.x + box.width / 2, box.y + box.height / 2].map(Math.round))($(%q).getBoundingClientRect())`, selector))
	if _, err := fmt.Sscanf(middle, "%d,%d", &x, &y); err != nil {
		p.t.Fatalf("the middle of %s is %s", selector, middle)
	}
	actions := []object{{"type": "pointerMove", "x": x, "y": y}}
	for range times {
		actions = append(actions, object{"type": "pointerDown", "button": 0}, object{"type": "pointerUp", "button": 0})
	}
	p.perform("pointer", actions)
}

// TestInFirefox has its scenarios take turns in one browser, near and far.
func TestInFirefox(t *testing.T) {
	b := launch(t)
	for _, scenario := range []struct {
		name string
		play func(*page)
	}{
		{"todos are added, edited, filtered and cleared", todos(buildTodo(t))},
		{"fast typing loses no letter and keeps the caret", fastTyping},
		{"the server writes a field once it has seen the latest edit", serverWrites},
		{"a half-typed number stays", halfTypedNumber},
		{"composition is left alone", composition},
		{"a refused choice goes back", refusedChoice},
		{"a debounced edit arrives first, and a double click submits once", submitting},
		{"nothing is lost before the socket has connected", beforeConnecting},
		{"a page that is left ends its session", leaving},
	} {
		for _, latency := range []time.Duration{0, 200 * time.Millisecond} {
			t.Run(fmt.Sprint(scenario.name, " at ", latency), func(t *testing.T) {
				proxy, err := chaos.New("")
				if err != nil {
					t.Fatal(err)
				}
				defer proxy.Close()
				proxy.SetLatency(latency)
				p := &page{b, t, proxy}
				defer p.navigate("about:blank")
				b.errors = nil
				scenario.play(p)
				for _, text := range b.errors {
					if !strings.HasPrefix(text, "The connection to ws:") { // which a scenario has cut
						t.Errorf("the console says: %s", text)
					}
				}
			})
		}
	}
}
