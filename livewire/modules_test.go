package livewire

import (
	"context"
	"encoding/json"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/testing/mirror"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// sharedMarkup shows the app's shared text as markup.
var sharedMarkup = component.Define("x-markup", func(ctx context.Context, props store.Readable[*app]) (templ.Component, error) {
	a := props.Get(store.Untracked(ctx))
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		_, err := io.WriteString(w, a.shared.Get(ctx))
		return err
	}), nil
})

func (a *app) showing(markup string) {
	a.share(markup)
	a.gate = func(w http.ResponseWriter, r *http.Request) bool {
		templ.Join(Script(), sharedMarkup(a)).Render(r.Context(), w)
		return true
	}
}

// modules takes in what the server has to say, and lists the modules that it has the client load.
func (c *client) modules() string {
	var names []string
	for synctest.Wait(); len(c.down) > 0; {
		message := <-c.down
		c.take(message)
		var values []any
		if json.Unmarshal([]byte(message), &values) != nil {
			continue // a notice
		}
		operations, _ := mirror.Split(values[2:])
		for _, o := range operations {
			if o.Op == wire.OpPrepare {
				names = append(names, o.Text(0))
			}
		}
	}
	return strings.Join(names, " ")
}

func TestAPageLoadsAModuleOnceAndOnlyForAnElementThatNeedsIt(t *testing.T) {
	for first, want := range map[string]struct{ script, atConnect, later string }{
		`<p>a</p>`:                 {"-plain.js", "", "input elements"},
		`<input>`:                  {"-client.js", "", "elements"},
		`<dialog></dialog>`:        {"-plain.js", "elements", "input"},
		`<dialog><input></dialog>`: {"-client.js", "elements", ""},
	} {
		bubble(t, Config{}, func(a *app) {
			a.showing(first)
			page := a.serve(request("GET", "/")).Body.String()
			contains(a, page, want.script, true)
			c := &client{app: a, target: "/"}
			c.load(page)
			c.dial(wire.Protocol)
			c.tell(c.greeting())
			same(a, first+" at connect", c.modules(), want.atConnect)
			a.share(`<video></video><select></select>`)
			same(a, first+" later", c.modules(), want.later)
			a.share(`<audio></audio><textarea></textarea>`)
			same(a, first+" again", c.modules(), "")
		})
	}
}

func TestDevelopmentModeWarnsOfAShadowRootThatNoPatchCanFollow(t *testing.T) {
	const root = `<template shadowrootmode="open">a</template>`
	for markup, warns := range map[string]bool{root: true, "<div>" + root + "</div>": false, "<template></template>": false} {
		bubble(t, Config{Development: true}, func(a *app) {
			a.showing(markup)
			a.serve(request("GET", "/"))
			contains(a, a.log.String(), "component.Shadow()", warns)
		})
	}
}
