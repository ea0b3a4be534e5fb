package browser

import (
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

//go:embed kit.js
var kitSource string

// kit is an expression for the functions in kit.js. Each command brings them along, so they are in
// every document and the page's own scripts never see them.
var kit = "(() => {" + strings.Replace(kitSource, "export default", "return", 1) + "})()"

// Eval runs JavaScript in the page at once, without settling. It waits if the last statement's value
// is a promise, and decodes the value into result as JSON, unless result is nil.
//
// In the script, $(selector) and $$(selector) find one and all elements as the verbs do.
func (p *Page) Eval(script string, result any) {
	p.t.Helper()
	p.mustBeOpen()
	answer, err := p.tab.Evaluate(withSelectors(script), result != nil)
	if err == nil && result != nil {
		err = json.Unmarshal(answer, result)
	}
	if err != nil {
		p.t.Fatalf("browser: Eval(%s): %v", script, err)
	}
}

// Wait waits until a JavaScript expression, or the promise it gives, is truthy. It can use $ and $$ as
// in [Page.Eval], and an exception counts as "not yet". It does not settle, so it can see passing
// states: an event in flight, a page that has lost its server.
func (p *Page) Wait(condition string) {
	p.t.Helper()
	p.poll("Wait("+condition+")", "body", func() error {
		value, err := p.tab.Evaluate(withSelectors("Promise.resolve("+condition+"\n).then(Boolean)"), true)
		if err == nil && string(value) != "true" {
			return errors.New("it is false")
		}
		return err
	})
}

func withSelectors(script string) string {
	return "{ const { one: $, all: $$ } = " + kit + "; {\n" + script + "\n} }"
}

// invocation is the script that calls a function of kit.js.
func invocation(function string, args ...any) string {
	list, _ := json.Marshal(append([]any{}, args...)) // strings, booleans and lists of strings
	return fmt.Sprintf("%s.%s(...%s)", kit, function, list)
}

// A mistake is an error that waiting will not mend, such as a malformed selector.
type mistake struct{ error }

// ask calls a function of kit.js through its attempt, which tells "not yet" from a mistake.
func (p *Page) ask(result any, function string, args ...any) error {
	value, err := p.tab.Evaluate(invocation("attempt", append([]any{function}, args...)...), true)
	if errors.As(err, new(driver.Thrown)) {
		first, _, _ := strings.Cut(err.Error(), "\n")
		return mistake{errors.New(strings.TrimPrefix(first, "Uncaught "))}
	}
	if err != nil {
		return err // a navigation took the document away
	}
	answer := struct {
		NotYet string
		Value  any
	}{Value: result}
	if err := json.Unmarshal(value, &answer); err != nil {
		return mistake{err}
	}
	if answer.NotYet != "" {
		return errors.New(answer.NotYet)
	}
	return nil
}

// poll tries until attempt succeeds. On a mistake, or when time is up, it fails the test with the
// last error and the HTML around selector.
func (p *Page) poll(what, selector string, attempt func() error) {
	p.t.Helper()
	p.mustBeOpen()
	deadline := time.Now().Add(p.config.timeout)
	for pause := 2 * time.Millisecond; ; pause = min(2*pause, 25*time.Millisecond) {
		err := attempt()
		switch {
		case err == nil:
			return
		case errors.As(err, new(mistake)):
			p.t.Fatalf("browser: %s: %v", what, err)
		case time.Now().After(deadline):
			var html string
			_ = p.ask(&html, "excerpt", selector) // the failure stands without it
			p.t.Fatalf("browser: %s: after %v, %v\n%s", what, p.config.timeout, err, html)
		}
		time.Sleep(pause)
	}
}
