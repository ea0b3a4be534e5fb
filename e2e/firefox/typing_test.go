//go:build firefox

package firefox

import (
	"context"
	"fmt"
	"net/http/httptest"
	"net/url"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
)

const (
	values = `$$("input,textarea").map((field) => field.value)`
	output = `$("output").textContent`
)

func (p *page) show(held bool, view scene.View) {
	p.t.Helper()
	live := livewire.New(livewire.Config{})
	server := httptest.NewServer(live.Mount(templ.Handler(scene.Document("Typing", "", scene.Live(view)))))
	p.t.Cleanup(func() {
		if err := live.Shutdown(context.Background()); err != nil {
			p.t.Error(err)
		}
		server.Close()
	})
	p.open(server.URL, held)
}

// A journal notes what handlers hear.
type journal struct{ store.Value[string] }

func (j *journal) note(ctx context.Context, text string) error {
	j.Update(ctx, func(before string) string { return before + "[" + text + "]" })
	return nil
}

func fastTyping(p *page) {
	var line, area, loud store.Value[string]
	shout := func(ctx context.Context, text string) error {
		loud.Set(ctx, strings.ToUpper(text))
		return nil
	}
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input id="line" %v><textarea id="area" %v></textarea><input id="loud" value="%v" %v><button></button><output>%v,%v</output>`,
			on.Bind(ctx, &line), on.Bind(ctx, &area), loud.Get(ctx), on.Input(ctx, shout), line.Get(ctx), area.Get(ctx))
	})
	p.expect(values, ",,")
	for _, field := range []string{"#line", "#area", "#loud"} {
		p.typeIn(field, "the end"+left+left+left+"very "+tab)
	}
	p.expect(values, "the very end,the very end,THE VERY END")
	p.expect(output, "the very end,the very end")
	p.expect(`$$("input,textarea").map((field) => field.selectionStart)`, "9,9,9")
}

func serverWrites(p *page) {
	var line, area store.Value[string]
	empty := func(ctx context.Context) error {
		line.Set(ctx, "")
		return nil
	}
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input type="password" title="%v"><input id="line" %v %v><textarea %v></textarea><output>%v</output>`,
			line.Get(ctx), on.Bind(ctx, &line), on.Key(ctx, "Enter", empty), on.Bind(ctx, &area, on.Debounce(time.Hour)), area.Get(ctx))
	})
	p.typeIn("input", "hunter2")
	p.typeIn("#line", "sent"+enter)
	p.expect(values, "hunter2,,")
	p.typeIn("textarea", "draft")
	area.Set(p.t.Context(), "theirs")
	p.until(output, "theirs")
	p.until(values, "hunter2,,draft")
	p.typeIn("#line", "x")
	p.expect(output, "draft")
}

func halfTypedNumber(p *page) {
	price := store.New(7.5)
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input type="number" step="any" %v><output>%v</output>`, on.Bind(ctx, price), price.Get(ctx))
	})
	p.typeIn("input", "0")
	p.expect(values, "7.50")
	p.press(backspace + backspace)
	p.expect(`["7", "7.5"].includes(`+output+`)`, "true") // whether "7." is a number is up to the browser
	p.press("25")
	p.expect(values, "7.25")
	p.expect(output, "7.25")
}

// WebDriver drives no input method, so composition is played as the events that Firefox sends.
func composition(p *page) {
	var text store.Value[string]
	var heard journal
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input %v %v><output>%v%v</output>`, on.Bind(ctx, &text),
			on.Key(ctx, "Enter", func(ctx context.Context) error { return heard.note(ctx, "Enter") }), text.Get(ctx), heard.Get(ctx))
	})
	send := func(event, name, init string) {
		p.until(fmt.Sprintf(`$("input").dispatchEvent(new %s(%q, { bubbles: true, %s }))`, event, name, init), "true")
	}
	p.eval(`$("input").value = "にほん"`)
	send("InputEvent", "input", "isComposing: true")
	text.Set(p.t.Context(), "theirs")
	send("KeyboardEvent", "keydown", `isComposing: true, key: "Enter"`)
	p.expect(output, "theirs")
	p.expect(values, "にほん")
	send("CompositionEvent", "compositionend", "")
	send("InputEvent", "input", "")
	p.expect(output, "にほん")
}

func refusedChoice(p *page) {
	var heard journal
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input type="checkbox" value="box" %v><input type="radio" name="r" value="a" checked %v>
			<input type="radio" name="r" value="b" %v><output>%v</output>`,
			on.Change(ctx, heard.note), on.Change(ctx, heard.note), on.Change(ctx, heard.note), heard.Get(ctx))
	})
	p.click("[value=box]")
	p.click("[value=b]")
	p.expect(output, "[box][b]")
	p.expect(`$$(":checked").map((control) => control.value)`, "a")
}

func submitting(p *page) {
	var text store.Value[string]
	var heard journal
	save := func(ctx context.Context, fields url.Values) error {
		return heard.note(ctx, text.Peek()+" "+fields.Encode())
	}
	p.show(false, func(ctx context.Context) templ.Component {
		return scene.HTML(`<form %v><input %v><button name="do" value="save">Save</button><button name="do" value="send">Send</button></form>
			<output>%v</output>`, on.Submit(ctx, save), on.Bind(ctx, &text, on.Debounce(time.Hour)), heard.Get(ctx))
	})
	p.typeIn("input", "a"+enter+"b")
	p.clicks("[value=send]", 2)
	p.expect(output, "[a do=save][ab do=send]")
}

func beforeConnecting(p *page) {
	var text store.Value[string]
	var heard journal
	p.show(true, func(ctx context.Context) templ.Component {
		return scene.HTML(`<input %v><button %v>Tell</button><output>%v%v</output>`, on.Bind(ctx, &text),
			on.Click(ctx, func(ctx context.Context) error { return heard.note(ctx, text.Peek()) }), heard.Get(ctx), text.Get(ctx))
	})
	p.typeIn("input", "early")
	p.click("button")
	p.typeIn("input", " bird")
	p.until(`$("html").dataset.live`, "connecting")
	p.proxy.HoldUpgrades(false)
	p.expect(output, "[early]early bird")
}
