package scenarios

import (
	"context"
	"fmt"
	"io/fs"
	"maps"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/static/js"
	"github.com/wirelet/wirelet/store"
)

// hidingNames lists every member that this browser's forms and documents have, and every property that the client names.
func hidingNames(t *testing.T) []string {
	s := newStage(t, 0)
	s.show(func(context.Context) templ.Component { return html(`<form></form>`) })
	var members []string
	s.Eval(`[$("form"), document].flatMap((node) => { const all = []; for (const name in node) all.push(name); return all })`, &members)
	names := map[string]bool{}
	for _, name := range members {
		names[name] = !strings.Contains(name, "\x00")
	}
	files, _ := fs.Glob(js.Files, "dist/*.js")
	for _, file := range files {
		code, _ := js.Files.ReadFile(file)
		for _, match := range regexp.MustCompile(`\.([a-zA-Z_$][\w$]*)`).FindAllSubmatch(code, -1) {
			names[string(match[1])] = true
		}
	}
	maps.DeleteFunc(names, func(_ string, wanted bool) bool { return !wanted })
	if len(names) < 500 || !names["parentNode"] {
		t.Fatalf("only %d names were found", len(names))
	}
	return slices.Sorted(maps.Keys(names))
}

func TestNoNameHidesAMemberFromTheClient(t *testing.T) {
	t.Parallel()
	var fields, images string
	for _, name := range hidingNames(t) {
		fields += `<input type="hidden" name="` + name + `">`
		// A driver has its own need of these two.
		if name != "hasFocus" && name != "execCommand" {
			images += `<img name="` + name + `" alt="" hidden>`
		}
	}
	s := newStage(t, 0)
	s.config.Development = true
	var text store.Value[string]
	keys := store.New([]string{"a", "b"})
	submit := func(ctx context.Context, values url.Values) error { return s.note(ctx, values.Get("said")) }
	type draft struct {
		Words string `form:"words"`
	}
	page := func(title string) templ.Component {
		return scene.Component(func(ctx context.Context) scene.View {
			nav.Title(ctx, func(ctx context.Context) string { return title + text.Get(ctx) })
			query, guarded := nav.Query(ctx, "q", ""), form.New(ctx, draft{}, nil, form.Guard("Sure?"))
			return func(ctx context.Context) templ.Component {
				n := s.ticks.Get(ctx)
				return html(`<main data-keep-scroll="place">%v</main><dialog><form %v>%v<input id="draft" %v></form></dialog>
					<button id="open" %v></button><input id="query" %v><a id="next" href="/next#end">Next</a><b id="end"></b>`,
					component.For(keys, itself, func(key string) templ.Component {
						return scene.View(func(ctx context.Context) templ.Component {
							n := s.ticks.Get(ctx)
							return html(`%v<form id="%v" class="n%v" title="%v" %v %v %v>%v%v<input class="said" name="said"><input class="bound" %v>
								<button class="send">%v</button><button type="button" class="toggle" %v>Toggle</button></form>%v`,
								when(n%2 == 1, "before"), key, n, n, on.Submit(ctx, submit, on.Reset(), on.Resend()),
								on.Key(ctx, "F2", s.noting("key")), dom.Style(ctx, map[string]string{"order": fmt.Sprint(n)}),
								when(n%2 == 1, "<i>first</i>"), templ.Raw(fields), on.Bind(ctx, &text), n, dom.ToggleClass(ctx, "form", "on"),
								when(n%2 == 1, "after"))
						})
					}),
					guarded.Submit(ctx, func(context.Context, draft) error { return nil }), when(n >= 0, "%v", templ.Raw(fields)), guarded.Field(ctx, "words"),
					on.Click(ctx, func(ctx context.Context) error { return dom.ShowModal(ctx, "dialog") }), on.Bind(ctx, query))
			}
		})
	}
	s.route("/{$}", "First", html("%v%v", templ.Raw(images), page("First")))
	s.route("/next", "Next", html("%v%v", templ.Raw(images), page("Next")))
	s.open("/")
	use := func(title, key string) {
		t.Helper()
		s.Type("#"+key+" .said", "hello")
		s.tick()
		s.Click("#" + key + " .send")
		s.Press("#"+key+" .said", "F2")
		s.expectHeard("hello key")
		s.ExpectValue("#"+key+" .said", "")
		s.Fill("#"+key+" .bound", key)
		s.ExpectTitle(title + key)
		s.Click("#" + key + " .toggle")
		s.tick()
		s.ExpectCount(fmt.Sprintf(`#%s.on.n%d[title="%[2]d"][style*="order: %[2]d"]`, key, s.ticks.Peek()), 1)
	}
	use("First", "a")
	push(s, keys, []string{"c", "b", "a"})
	use("First", "c")
	push(s, keys, []string{"b", "c"})
	s.expect(`$$("main form").length`, "2")

	// Connecting to a server that has lost the session mounts the page afresh.
	s.Type("#b .said", "kept")
	s.restart()
	s.ExpectValue("#b .said", "kept")
	s.Click("#b .send")
	s.expectHeard("kept")

	s.Click("#open")
	s.ExpectCount("dialog:modal", 1)
	s.Type("#draft", "x")
	s.Press("", "Escape")
	s.ExpectCount("dialog:modal", 0)
	s.Type("#query", "z")
	s.ExpectURL("/?q=z")

	s.run(markDocument)
	s.Click("#next")
	s.ExpectURL("/next#end")
	use("Next", "b")
	s.expect(`[window.same, $(":target").id, errors]`, "true,end,")
	if log := s.log.String(); strings.Contains(log, "not what was rendered") {
		t.Error(log)
	}
}
