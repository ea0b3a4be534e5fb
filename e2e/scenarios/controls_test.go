package scenarios

import (
	"context"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/store"
)

type person struct{ Email, Name string }

func TestAnotherBindingIsAnotherControl(t *testing.T) {
	// Each makes the two bindings, and reads what the second has been given.
	type pair struct {
		first, second func(context.Context) templ.Attributer
		read          func(context.Context) string
	}
	bound := func(first, second store.Writable[string]) pair {
		binding := func(v store.Writable[string]) func(context.Context) templ.Attributer {
			return func(ctx context.Context) templ.Attributer { return on.Bind(ctx, v) }
		}
		return pair{binding(first), binding(second), second.Get}
	}
	for name, bindings := range map[string]func(context.Context) pair{
		"values":  func(context.Context) pair { return bound(store.New(""), store.New("")) },
		"queries": func(ctx context.Context) pair { return bound(nav.Query(ctx, "a", ""), nav.Query(ctx, "b", "")) },
		"lenses made in the view": func(context.Context) pair {
			v := new(store.Value[person])
			field := func(part func(*person) *string) func(context.Context) templ.Attributer {
				return func(ctx context.Context) templ.Attributer { return on.Bind(ctx, store.Field(v, part)) }
			}
			return pair{field(func(p *person) *string { return &p.Email }), field(func(p *person) *string { return &p.Name }),
				func(ctx context.Context) string { return v.Get(ctx).Name }}
		},
		"handlers": func(context.Context) pair {
			var second store.Value[string]
			return pair{
				func(ctx context.Context) templ.Attributer {
					return on.Input(ctx, func(context.Context, string) error { return nil })
				},
				func(ctx context.Context) templ.Attributer {
					return on.Input(ctx, func(ctx context.Context, text string) error { return setting(&second, text)(ctx) })
				},
				second.Get,
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(s *stage) {
				var swapped store.Value[bool]
				s.route("/{$}", "Swap", scene.Component(func(ctx context.Context) scene.View {
					p := bindings(ctx)
					return func(ctx context.Context) templ.Component {
						binding := p.first
						if swapped.Get(ctx) {
							binding = p.second
						}
						return html(`<label title="%v">%v<input %v></label><output>%v</output>`,
							s.ticks.Get(ctx), when(s.ticks.Get(ctx) == 1, "<i></i>"), binding(ctx), p.read(ctx))
					}
				}))
				s.open("/")
				s.Type("input", "ada")
				s.tick()
				s.ExpectFocus("input") // the same binding is the same control
				s.Type("input", "@")
				push(s, &swapped, true)
				s.Press("", "x")
				s.ExpectValue("input", "")
				s.ExpectText("output", "")
				s.Type("input", "Ada")
				s.ExpectText("output", "Ada")
			})
		})
	}
}

func TestAFieldKeepsItsTextThroughAFixedValueAndAnotherType(t *testing.T) {
	play(t, func(s *stage) {
		kind := store.New("password")
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input id="fixed" value="a" maxlength="%v" %v><input id="secret" type="%v">`,
				9+s.ticks.Get(ctx), on.Input(ctx, noted[string](s)), kind.Get(ctx))
		})
		s.Type("#fixed", "b")
		s.expectHeard("ab")
		s.Type("#secret", "hunter2")
		push(s, kind, "text")
		s.ExpectFocus("#secret")
		s.expect(`$$("input").map((field) => field.value)`, "ab,hunter2")
	})
}

func TestABoundRangeShowsItsValueWhenItsBoundsAllowItAgain(t *testing.T) {
	play(t, func(s *stage) {
		value, most := store.New(10), store.New(200)
		s.show(func(ctx context.Context) templ.Component {
			return html(`<input type="range" max="%v" %v>`, most.Get(ctx), on.Bind(ctx, value))
		})
		s.Fill("input", "150")
		expectState(s, value, "150")
		push(s, most, 100)
		s.ExpectValue("input", "100")
		push(s, most, 300)
		s.ExpectValue("input", "150")
	})
}

type edited struct {
	Text string `json:"target.textContent"`
}

func TestAnEditableElementShowsItsTextOnce(t *testing.T) {
	play(t, func(s *stage) {
		var saved, typed store.Value[string]
		editing := store.New(true)
		save := func(v *store.Value[string]) func(context.Context, edited) error {
			return func(ctx context.Context, e edited) error {
				return setting(v, strings.ReplaceAll(e.Text, "x", "X"))(ctx)
			}
		}
		s.show(func(ctx context.Context) templ.Component {
			return html(`<div id="saved" contenteditable="%v" %v>%v</div><div id="typed" contenteditable %v>%v</div><button>%v</button>`,
				editing.Get(ctx), on.Event(ctx, "blur", save(&saved)), saved.Get(ctx),
				on.Event(ctx, "input", save(&typed)), when(typed.Get(ctx) != "", "<b>%v</b>", typed.Get(ctx)), s.ticks.Get(ctx))
		})
		s.Type("#saved", "hello")
		s.Press("button", "Shift")
		s.ExpectText("#saved", "hello")
		s.Type("#saved", "x")
		s.Press("button", "Shift")
		s.ExpectText("#saved", "helloX")

		// What no event has carried stays while its user is at it.
		s.Type("#saved", "?")
		push(s, &saved, "theirs")
		s.expect(`$("#saved").textContent`, "helloX?")
		s.Press("button", "Shift")
		expectState(s, &saved, "helloX?")
		push(s, &saved, "other")
		s.Wait(`$("#saved").textContent === "other"`)

		// Answers come while the user types on.
		for _, keys := range []string{"ax", "bx", "c"} {
			s.Type("#typed", keys)
			s.tick()
		}
		s.Wait(`$("#typed").innerHTML === "<b>aXbXc</b>"`)
		s.Press("", "ArrowLeft")
		s.Type("#typed", "x")
		s.ExpectText("#typed", "aXbXXc")
		s.Type("#typed", "d")
		s.ExpectText("#typed", "aXbXXdc")

		s.restart()
		s.ExpectTexts("div", "other", "aXbXXdc")
	})
}

func TestAButtonThatDirectsItsFormIsObeyed(t *testing.T) {
	play(t, func(s *stage) {
		s.routes.HandleFunc("/export", func(w http.ResponseWriter, r *http.Request) {
			_ = r.ParseMultipartForm(1000)
			kind, _, _ := strings.Cut(r.Header.Get("Content-Type"), ";")
			templ.Handler(html(`<!DOCTYPE html><link rel="icon" href="data:,"><p>%v %v %v</p>`, r.Method, kind, r.Form.Encode())).ServeHTTP(w, r)
		})
		save := func(ctx context.Context, values url.Values) error { return s.note(ctx, values.Encode()) }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<button id="open" %v>Open</button><dialog><form id="f" %v><input name="q" dirname="q.dir" required>
				<button id="cancel" formmethod="dialog" formnovalidate value="no">Cancel</button><button id="draft" formnovalidate>Draft</button>
				<button id="frame" formaction="/export" formtarget="out">Frame</button></form>
				<button id="post" form="f" formaction="/export" formmethod="post" formenctype="multipart/form-data">Post</button></dialog>
				<iframe name="out"></iframe>`, on.Click(ctx, func(ctx context.Context) error { return dom.ShowModal(ctx, "dialog") }), on.Submit(ctx, save))
		})
		s.Click("#open")
		s.Click("#cancel")
		s.ExpectCount("dialog[open]", 0)
		s.expect(`$("dialog").returnValue`, "no")
		s.Click("#open")
		s.Click("#draft")
		s.expectHeard("q=&q.dir=ltr")
		s.Type("input", "a")
		s.Click("#frame")
		s.Wait(`$("iframe").contentDocument.body.textContent === "GET  q=a&q.dir=ltr"`)
		s.Click("#post")
		s.ExpectText("p", "POST multipart/form-data q=a&q.dir=ltr")
		if heard := s.heard.Peek(); heard != "" {
			s.t.Errorf("the handler heard %q", heard)
		}
	})
}

func TestAGuardedFormAsksBeforeItsDialogCloses(t *testing.T) {
	play(t, func(s *stage) {
		s.route("/{$}", "Guard", scene.Component(func(ctx context.Context) scene.View {
			f := form.New(ctx, person{}, nil, form.Guard("Sure?"))
			return func(ctx context.Context) templ.Component {
				return html(`<button id="open" %v>Open</button><dialog id="d"><form %v><input %v><button id="cancel" formmethod="dialog">Cancel</button></form></dialog>`,
					on.Click(ctx, func(ctx context.Context) error { return dom.ShowModal(ctx, "dialog") }),
					f.Submit(ctx, func(ctx context.Context, _ person) error { return s.note(ctx, "saved") }), f.Field(ctx, "Name"))
			}
		}))
		s.open("/", ownTab)
		var asked atomic.Int32
		var agrees atomic.Bool
		s.OnDialog(func(question string) bool {
			if question == "Sure?" {
				asked.Add(1)
			}
			return agrees.Load()
		})
		expect := func(open int, times int32) {
			s.t.Helper()
			s.ExpectCount("dialog:modal", open)
			if got := asked.Swap(0); got != times {
				s.t.Fatalf("it asked %d times, want %d", got, times)
			}
		}
		s.Click("#open")
		s.Press("input", "Escape")
		expect(0, 0)
		s.Click("#open")
		s.Type("input", "Ada")
		// A browser lets a page refuse one Escape, and not a second.
		for range 3 {
			s.Press("", "Escape")
			expect(1, 1)
		}
		s.Click("#cancel")
		expect(1, 1)
		agrees.Store(true)
		s.Press("input", "Escape")
		expect(0, 1)
		s.Click("#open")
		s.Click("#cancel")
		expect(0, 1)
		s.expectHeard("")
	})
}

func TestAComponentWithAFormValueIsAFieldOfALiveForm(t *testing.T) {
	play(t, func(s *stage) {
		stepper := func(name string) scene.Setup {
			return func(ctx context.Context) scene.View {
				count := store.New(1)
				component.FormValue(ctx, count)
				component.Host(ctx, func(context.Context) templ.Attributer { return templ.Attributes{"name": name} })
				return func(ctx context.Context) templ.Component {
					return html(`<button type="button" id="%v" %v>%v</button>`, name, on.Click(ctx, setting(count, count.Get(ctx)+1)), count.Get(ctx))
				}
			}
		}
		save := func(ctx context.Context, values url.Values) error { return s.note(ctx, fmt.Sprint(values)) }
		s.show(func(ctx context.Context) templ.Component {
			return html(`<form %v>%v%v<button id="save">Save</button><button type="reset" id="reset">Reset</button></form>`,
				on.Submit(ctx, save), shadowed(stepper("dark")), scene.Component(stepper("light")))
		})
		s.tick()
		s.run(`for (const id of ["#dark", "#light", "#save"]) $(id).click()`)
		s.expectHeard("map[dark:[2] light:[2]]")
		s.Click("#reset")
		s.ExpectText("#dark", "1")
		s.Click("#save")
		s.expectHeard("map[dark:[1] light:[1]]")
	})
}
