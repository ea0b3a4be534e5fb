package connection

import (
	"context"
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
)

// inPlaceAndThroughAReload runs a test with a plain restart, and with one that brings a new version.
func inPlaceAndThroughAReload(t *testing.T, config livewire.Config, test func(d *desk, version string)) {
	t.Parallel()
	for name, version := range map[string]string{"in place": "", "through a reload": "2"} {
		t.Run(name, func(t *testing.T) { test(newDesk(t, config), version) })
	}
}

func TestResentEventsRunInOrderWithTheirIDsOnAPageThatHasChanged(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.show(d.form(on.Resend()))
		d.crashDuring(func() { d.write("one") })
		d.write("two")
		d.write("two")
		d.Type("[name=text]", "half")
		d.config.Version = version
		d.restart()
		d.expectRuns("text=one", "text=one again", "text=two", "text=two")
		d.ExpectValue("[name=text]", "half")
		d.expectOnShow()
		d.expectErrors("")
	})
}

func TestAnEventIsResentThroughOneCrashAfterAnother(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(on.Resend()))
	d.crashDuring(func() { d.write("one") })
	d.config.Version = "2"
	d.crashDuring(func() { d.Reroute(d.start()); d.Resume() })
	d.restart()
	d.expectRuns("text=one", "text=one again", "text=one again")
}

func itself(row string) string { return row }

func (d *desk) row(row string) templ.Component {
	return scene.View(func(ctx context.Context) templ.Component {
		return scene.HTML(`<div><b>%v</b><button %v>Delete</button></div>`, row, on.Click(ctx, d.remove(row), on.Resend()))
	})
}

func keyed(key string, content templ.Component) templ.Component {
	return scene.View(func(context.Context) templ.Component {
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			return component.Key(key).Render(templ.WithChildren(ctx, content), w)
		})
	})
}

var rowElement = component.Define("x-row", func(_ context.Context, props store.Readable[rowProps]) (templ.Component, error) {
	return scene.View(func(ctx context.Context) templ.Component { return props.Get(ctx).desk.row(props.Get(ctx).row) }), nil
})

type rowProps struct {
	desk *desk
	row  string
}

func (d *desk) each(row func(ctx context.Context, row string) templ.Component) scene.View {
	return func(ctx context.Context) templ.Component {
		var rows []templ.Component
		for _, name := range d.rows.Get(ctx) {
			rows = append(rows, row(ctx, name))
		}
		return templ.Join(rows...)
	}
}

func TestAResentClickActsOnItsOwnRowOrOnNone(t *testing.T) {
	t.Parallel()
	lists := map[string]func(*desk) scene.View{
		"For": func(d *desk) scene.View {
			return func(context.Context) templ.Component { return component.For(&d.rows, itself, d.row) }
		},
		"Key": func(d *desk) scene.View {
			return d.each(func(_ context.Context, row string) templ.Component { return keyed(row, d.row(row)) })
		},
		"a plain loop": func(d *desk) scene.View {
			return d.each(func(_ context.Context, row string) templ.Component { return d.row(row) })
		},
		"a loop of components": func(d *desk) scene.View {
			return d.each(func(_ context.Context, row string) templ.Component { return rowElement(rowProps{d, row}) })
		},
		"a loop of list items": func(d *desk) scene.View {
			return d.each(func(_ context.Context, row string) templ.Component { return scene.HTML(`<li>%v</li>`, d.row(row)) })
		},
	}
	for _, c := range []struct {
		list          string
		before, after []string
		version       string
		runs          bool
	}{
		{"For", []string{"a", "b"}, []string{"c", "b", "a"}, "", true},
		{"For", []string{"a", "b"}, []string{"c", "b", "a"}, "2", true},
		{"For", []string{"a"}, []string{"b"}, "", false},
		{"Key", []string{"a", "b"}, []string{"b", "a"}, "", true},
		{"Key", []string{"a", "b"}, []string{"b"}, "2", false},
		{"a plain loop", []string{"a", "b"}, []string{"b"}, "", false},
		{"a plain loop", []string{"a"}, []string{"b", "a"}, "2", false},
		{"a loop of components", []string{"a", "b"}, []string{"b"}, "", false},
		{"a loop of components", []string{"a"}, []string{"b"}, "", false},
		{"a loop of list items", []string{"a"}, []string{"b"}, "", false},
	} {
		t.Run(c.list, func(t *testing.T) {
			d := newDesk(t, livewire.Config{})
			d.rows.Set(t.Context(), c.before)
			d.show(lists[c.list](d))
			d.crashDuring(func() { d.Click("button") })
			d.rows.Set(t.Context(), c.after)
			d.config.Version = c.version
			if d.restart(); c.runs {
				d.expectRuns("remove a", "remove a again")
				d.expectErrors("")
			} else {
				d.expectRuns("remove a")
				d.expectErrors("lost")
				dbtest.Await(t, "the loss is counted", func() bool { return d.live.Stats().LostEvents == 1 })
			}
			d.ExpectCount("[data-pending]", 0)
		})
	}
}

func TestOneOfTwoIdenticalButtonsIsNotResent(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.rows.Set(t.Context(), []string{"a", "b"})
	d.show(func(ctx context.Context) templ.Component {
		first := on.Click(ctx, d.remove("a"), on.Resend())
		second := on.Click(ctx, d.remove("b"), on.Resend())
		return scene.HTML(`%v<button %v>Delete</button>`, scene.If(slices.Contains(d.rows.Get(ctx), "a"), `<button %v>Delete</button>`, first), second)
	})
	d.crashDuring(func() { d.Click("button") })
	d.rows.Set(t.Context(), []string{"b"})
	d.restart()
	d.expectErrors("lost")
	d.expectRuns("remove a")
}

func TestAResentTickShowsOnItsOwnRowAlone(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.rows.Set(t.Context(), []string{"a", "b"})
	d.showWithSetup(func(context.Context) scene.View {
		ticked := store.New("")
		return func(context.Context) templ.Component {
			return component.For(&d.rows, itself, func(row string) templ.Component {
				return scene.View(func(ctx context.Context) templ.Component {
					tick := on.Check(ctx, func(ctx context.Context, _ bool) error { ticked.Set(ctx, row); return nil }, on.Resend())
					return scene.HTML(`<p><input type="checkbox" %v %v></p>`, templ.Attributes{"checked": ticked.Get(ctx) == row}, tick)
				})
			})
		}
	})
	d.Cut()
	d.Click("input")
	d.rows.Set(t.Context(), []string{"b", "a"})
	d.restart()
	d.Wait(`$$("input").map((box) => box.checked).join() === "false,true"`)
}

func TestASubmitWhoseFormHasChangedIsNotResentAndItsTextReturns(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.rows.Set(d.t.Context(), []string{"ticket-1"})
		d.show(func(ctx context.Context) templ.Component {
			return scene.HTML(`<form %v><input type="hidden" name="to" value="%v"><input name="text"></form>`,
				on.Submit(ctx, d.post, on.Reset(), on.Resend()), d.rows.Get(ctx)[0])
		})
		d.Cut()
		d.write("hello")
		d.rows.Set(d.t.Context(), []string{"ticket-2"})
		d.config.Version = version
		d.restart()
		d.expectErrors("lost")
		d.ExpectValue("[name=text]", "hello")
		d.expectRuns()
	})
}

func TestAFormIsResentWithAllItsFieldsAndTheNextEntryStays(t *testing.T) {
	type entry struct{ Text, Kind string }
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(ctx context.Context) scene.View {
			f := form.New(ctx, entry{}, nil, form.Resend())
			save := func(ctx context.Context, e entry) error { f.Load(ctx, entry{}); return d.note(ctx, e.Kind+" "+e.Text) }
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input type="hidden" name="kind" value="note"><input %v>%v</form><output>%v</output>`,
					f.Submit(ctx, save), f.Field(ctx, "text"), f.Message("text"), f.Get(ctx).Text)
			}
		})
		d.crashDuring(func() { d.write("one") })
		d.Fill("[name=text]", "next")
		d.config.Version = version
		d.restart()
		d.expectRuns("note one", "note one again")
		d.ExpectValue("[name=text]", "next")
		d.ExpectText("output", "next")
	})
}

func TestAFormThatIsResentAndEmptiedByItsHandlerShowsEmpty(t *testing.T) {
	type entry struct{ Text string }
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(ctx context.Context) scene.View {
			f := form.New(ctx, entry{}, nil, form.Resend())
			save := func(ctx context.Context, e entry) error { f.Load(ctx, entry{}); return d.note(ctx, e.Text) }
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input %v></form>`, f.Submit(ctx, save), f.Field(ctx, "text"))
			}
		})
		d.Cut()
		d.write("one")
		d.config.Version = version
		d.restart()
		d.expectRuns("one")
		d.ExpectValue("[name=text]", "")
	})
}

func TestNoEventIsResentAfterEndSessions(t *testing.T) {
	d := newDesk(t, livewire.Config{Identity: user})
	d.show(d.form(on.Resend()))
	d.signIn("first")
	d.Reload()
	d.Cut()
	d.write("mine")
	if err := d.live.EndSessions(t.Context(), "first"); err != nil {
		t.Fatal(err)
	}
	d.Resume()
	d.expectErrors("lost")
	d.ExpectValue("[name=text]", "mine")
	d.expectRuns()
}

func TestAResentClickDoesNotRunTheOppositeButton(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	var starred store.Value[bool]
	star := func(to bool) on.Handler {
		return func(ctx context.Context) error { starred.Set(ctx, to); return d.note(ctx, fmt.Sprint("star ", to)) }
	}
	d.show(func(ctx context.Context) templ.Component {
		if starred.Get(ctx) {
			return scene.HTML(`<button class="on" aria-pressed="true" %v>Star</button>`, on.Click(ctx, star(false), on.Resend()))
		}
		return scene.HTML(`<button class="off" aria-pressed="false" %v>Star</button>`, on.Click(ctx, star(true), on.Resend()))
	})
	d.crashDuring(func() { d.Click("button") })
	d.restart()
	d.expectRuns("star true")
}

func TestEachResentClickSeesTheBoundTextOfItsTime(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(ctx context.Context) scene.View {
			draft := store.New("")
			component.Keep(ctx, "draft", draft)
			send := func(ctx context.Context) error { return d.note(ctx, draft.Peek()) }
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<input name="text" %v><button %v>Send</button>`, on.Bind(ctx, draft), on.Click(ctx, send, on.Resend()))
			}
		})
		d.Cut()
		d.Fill("input", "one")
		d.Click("button")
		d.Fill("input", "half")
		d.config.Version = version
		d.restart()
		d.expectRuns("one")
	})
}

func TestAResentFormKeepsItsUntickedBox(t *testing.T) {
	type entry struct {
		Text   string
		Public bool
	}
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.showWithSetup(func(ctx context.Context) scene.View {
			f := form.New(ctx, entry{}, nil, form.Resend())
			save := func(ctx context.Context, e entry) error { return d.note(ctx, fmt.Sprint(e)) }
			return func(ctx context.Context) templ.Component {
				return scene.HTML(`<form %v><input %v><input type="checkbox" %v></form>`, f.Submit(ctx, save), f.Field(ctx, "text"), f.Field(ctx, "public"))
			}
		})
		d.Cut()
		d.write("private")
		d.Click("[type=checkbox]")
		d.write("public")
		d.config.Version = version
		d.restart()
		d.expectRuns("{private false}", "{public true}")
	})
}

var replyElement = component.Define("x-reply", func(ctx context.Context, props store.Readable[rowProps]) (templ.Component, error) {
	type entry struct{ Text string }
	p, f := props.Get(store.Untracked(ctx)), form.New(ctx, entry{}, nil, form.Resend())
	save := func(ctx context.Context, e entry) error {
		f.Load(ctx, entry{})
		return p.desk.note(ctx, p.row+" "+e.Text)
	}
	return scene.View(func(ctx context.Context) templ.Component {
		return scene.HTML(`<form %v><input %v></form><output>%v=%v</output>`, f.Submit(ctx, save), f.Field(ctx, "text"), p.row, f.Get(ctx).Text)
	}), nil
})

func TestTheTypingOfAResentFormStaysOnItsOwnRow(t *testing.T) {
	inPlaceAndThroughAReload(t, livewire.Config{}, func(d *desk, version string) {
		d.rows.Set(d.t.Context(), []string{"a", "b"})
		d.show(func(context.Context) templ.Component {
			return component.For(&d.rows, itself, func(row string) templ.Component { return replyElement(rowProps{d, row}) })
		})
		d.Cut()
		d.write("about a")
		d.rows.Set(d.t.Context(), []string{"b", "a"})
		d.config.Version = version
		d.restart()
		d.expectRuns("a about a")
		d.ExpectTexts("output", "b=", "a=")
	})
}

func TestAFormWithACounterIsResent(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.showWithSetup(func(ctx context.Context) scene.View {
		type entry struct{ Text string }
		f := form.New(ctx, entry{}, nil, form.Resend())
		save := func(ctx context.Context, e entry) error { return d.note(ctx, e.Text) }
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`<form %v><input %v><output>%v/500</output></form>`, f.Submit(ctx, save), f.Field(ctx, "text"), len(f.Get(ctx).Text))
		}
	})
	d.Type("input", "mine")
	d.ExpectText("output", "4/500")
	d.Cut()
	d.Press("input", "Enter")
	d.restart()
	d.expectRuns("mine")
}

func TestEndSessionsOutlastsItsServer(t *testing.T) {
	d := newDesk(t, livewire.Config{Identity: user, DB: new(store.DB)})
	d.show(d.form(on.Resend()))
	d.signIn("first")
	d.Reload()
	d.Cut()
	d.write("mine")
	if err := d.live.EndSessions(t.Context(), "first"); err != nil {
		t.Fatal(err)
	}
	d.restart()
	d.expectRuns()
}

func TestAnEventMadeWhileThePageReloadsIsResent(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(d.form(on.Resend()))
	d.Eval(`addEventListener("beforeunload", () => { $("input").value = "late"; $("form").requestSubmit() })`, nil)
	d.Cut()
	d.config.Version = "2"
	d.restart()
	d.expectRuns("text=late")
}

// The samples are what the first version of each record looks like.
func TestTheStoredRecordsOfAnEarlierPageOpen(t *testing.T) {
	d := newDesk(t, livewire.Config{})
	d.show(func(context.Context) templ.Component {
		return scene.HTML(`%v<textarea name="notes"></textarea>`, d.form())
	}, browser.BeforeLoad(`
		sessionStorage.wirelet = JSON.stringify({version: 1, time: 0, url: location.href,
			typed: [{index: 1, type: "textarea", name: "notes", values: ["typed"]}]});
		if (localStorage.owner) sessionStorage["wirelet.unsent"] = JSON.stringify({version: 1, time: 0, pages: [{
			user: {owner: localStorage.owner}, url: location.href, time: 0, events: [
				{lost: true, reset: true, written: [{type: "text", name: "text", values: ["returned"], checked: false, text: "returned",
					key: '[null,"submit;send=form;prevent;reset","text","text",false]'}]},
				{written: [{text: "shown"}]},
			]}]});`))
	d.Eval(`fetch("/").then((r) => r.text()).then((html) => localStorage.owner = html.match(/owner&#34;:&#34;([\w-]+)/)[1])`, nil)
	d.Reload()
	d.ExpectValue("textarea", "typed")
	d.ExpectValue("input", "returned")
	d.expectOnShow("shown")
}
