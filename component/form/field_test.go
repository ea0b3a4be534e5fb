package form_test

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

type controls[T any] func(ctx context.Context, f *form.Form[T]) []templ.Component

// openForm shows a form of some controls, and in an <output> the JSON of what it last saved.
func openForm[T any](t *testing.T, start func(context.Context) *form.Form[T], inside controls[T]) livetest.Page {
	t.Helper()
	element := component.Define("any-form", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
		f, saved := start(ctx), store.New("")
		save := func(ctx context.Context, value T) error {
			encoded, err := json.Marshal(value)
			saved.Set(ctx, string(encoded))
			return err
		}
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			end := fmt.Sprintf("<button></button></form><p>%v</p><output>%s</output>", f.Dirty(ctx), templ.EscapeString(saved.Get(ctx)))
			return templ.Join(tag("form", f.Submit(ctx, save)), templ.Join(inside(ctx, f)...), templ.Raw(end)).Render(ctx, w)
		}), nil
	})
	live := livewire.New(livewire.Config{OnError: func(_ context.Context, failure livewire.Failure) { t.Error(failure.Err) }})
	return livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), element(component.None{})))), "/")
}

func from[T any](initial T) func(context.Context) *form.Form[T] {
	return func(ctx context.Context) *form.Form[T] { return form.New(ctx, initial, nil) }
}

func TestAHiddenStandInDoesNotTickItsBox(t *testing.T) {
	type consent struct{ Terms bool }
	for _, off := range []string{"false", "0", ""} {
		page := openForm(t, from(consent{}), func(ctx context.Context, f *form.Form[consent]) []templ.Component {
			return []templ.Component{
				templ.Raw(`<input type="hidden" name="terms" value="` + off + `">`),
				tag(`input type="checkbox" id="box" value="agreed"`, f.Field(ctx, "terms")),
			}
		})
		for _, want := range []bool{false, true, false} {
			page.Submit("form")
			page.ExpectText("output", fmt.Sprintf(`{"Terms":%v}`, want))
			page.ExpectChecked("#box", want)
			page.Click("#box")
		}
	}
}

func TestADateAndATimeControlShareAField(t *testing.T) {
	type meeting struct{ Start time.Time }
	initial := meeting{time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC)}
	page := openForm(t, from(initial), func(ctx context.Context, f *form.Form[meeting]) []templ.Component {
		return []templ.Component{tag(`input type="date"`, f.Field(ctx, "start")), tag(`input type="time"`, f.Field(ctx, "start"))}
	})
	page.Fill("[type=date]", "2027-01-02")
	page.ExpectValue("[type=time]", "09:30")
	page.Fill("[type=time]", "18:05")
	page.ExpectValue("[type=date]", "2027-01-02")
	page.Submit("form")
	page.ExpectText("output", `{"Start":"2027-01-02T18:05:00Z"}`)
	page.ExpectValue("[type=date]", "2027-01-02")
	page.ExpectValue("[type=time]", "18:05")
}

func TestATimeWithTwoControlsNeedsBothOrNeither(t *testing.T) {
	type meeting struct{ Start *time.Time }
	for _, kinds := range [][2]string{{"date", "time"}, {"time", "date"}} {
		page := openForm(t, from(meeting{new(time.Date(2026, 3, 4, 9, 30, 0, 0, time.UTC))}), func(ctx context.Context, f *form.Form[meeting]) []templ.Component {
			return []templ.Component{tag("input type="+kinds[0], f.Field(ctx, "start")), tag("input type="+kinds[1], f.Field(ctx, "start")), f.Message("start")}
		})
		submit := func(kind, text, problem, saved string) {
			t.Helper()
			page.Fill("[type="+kind+"]", text)
			page.Submit("form")
			page.ExpectText("[data-error]", problem)
			page.ExpectText("output", saved)
		}
		submit("time", "", "Enter a time, or empty the date.", "")
		page.ExpectValue("[type=date]", "2026-03-04")
		submit("time", "10:00", "", `{"Start":"2026-03-04T10:00:00Z"}`)
		submit("date", "", "", `{"Start":null}`)
		submit("time", "11:00", "Enter a date.", `{"Start":null}`)
		page.ExpectValue("[type=date]", "")
		submit("date", "2027-01-02", "", `{"Start":"2027-01-02T11:00:00Z"}`)
	}
}

func TestAnOptionalStructIsThereWhileAnyOfItsControlsIsFilled(t *testing.T) {
	type parcel struct {
		Ship *struct {
			Floor int
			Note  string
			Lift  bool
		}
	}
	const none, refused = `{"Ship":null}`, ""
	for name, c := range map[string]struct {
		steps [][2]string
		want  string
	}{
		"emptied, the number first": {[][2]string{{"#floor", "4"}, {"#note", "x"}, {"#floor", ""}, {"#note", ""}}, none},
		"emptied, the number last":  {[][2]string{{"#floor", "4"}, {"#note", "x"}, {"#note", ""}, {"#floor", ""}}, none},
		"ticked and unticked":       {[][2]string{{"#lift"}, {"#lift"}}, none},
		"a space for the number":    {[][2]string{{"#floor", "4"}, {"#floor", " "}}, none},
		"a zero that was typed":     {[][2]string{{"#floor", "0"}, {"#note", "x"}, {"#note", ""}}, `{"Ship":{"Floor":0,"Note":"","Lift":false}}`},
		"an empty number is no 0":   {[][2]string{{"#floor", "4"}, {"#floor", ""}, {"#note", "x"}}, refused},
	} {
		t.Run(name, func(t *testing.T) {
			page := openForm(t, from(parcel{}), func(ctx context.Context, f *form.Form[parcel]) []templ.Component {
				return []templ.Component{
					tag("input id=floor", f.Field(ctx, "ship.floor")), f.Message("ship.floor"),
					tag("input id=note", f.Field(ctx, "ship.note")), tag("input id=lift type=checkbox", f.Field(ctx, "ship.lift")),
				}
			})
			for _, step := range c.steps {
				if step[0] == "#lift" {
					page.Click(step[0])
				} else {
					page.Fill(step[0], step[1])
				}
			}
			page.ExpectText("p", fmt.Sprint(c.want != none))
			page.Submit("form")
			page.ExpectText("output", c.want)
			if c.want == refused {
				page.ExpectText("[data-error]", "Enter a number.")
			}
		})
	}
}

func TestAnErrorWhoseMessageHasGoneGoesToTheNotice(t *testing.T) {
	type order struct {
		Collect bool
		Street  string
	}
	validate := func(order) form.Errors { return form.Errors{"street": "Enter a street."} }
	page := openForm(t, func(ctx context.Context) *form.Form[order] { return form.New(ctx, order{}, validate) },
		func(ctx context.Context, f *form.Form[order]) []templ.Component {
			parts := []templ.Component{tag("input type=checkbox", f.Field(ctx, "collect"))}
			if !f.Get(ctx).Collect {
				parts = append(parts, tag("input", f.Field(ctx, "street")), f.Message("street"))
			}
			return parts
		})
	page.Submit("form")
	page.ExpectText("[data-error]", "Enter a street.")
	page.ExpectCount("[data-live-notice]", 0)
	page.Click("[type=checkbox]")
	page.Submit("form")
	page.ExpectText("[data-live-notice]", "street: Enter a street.")
}

func TestAnUploadMayHaveTheNameOfAField(t *testing.T) {
	type contact struct{ Photo string }
	path := filepath.Join(t.TempDir(), "large.png")
	if err := os.WriteFile(path, []byte("123"), 0o600); err != nil {
		t.Fatal(err)
	}
	var photo *upload.Files
	page := openForm(t, func(ctx context.Context) *form.Form[contact] {
		photo = upload.New(ctx, upload.Config{MaxBytes: 2})
		return form.New(ctx, contact{}, nil, form.Upload("Photo", photo))
	}, func(ctx context.Context, f *form.Form[contact]) []templ.Component {
		return []templ.Component{tag("input", photo.Input(ctx)), f.Message("Photo")}
	})
	page.Upload("input", path)
	page.ExpectText("[data-error]", "large.png: The file is larger than 2 bytes.")
}

func TestWhatOnlyARefusedPostCarriedDoesNotStay(t *testing.T) {
	type post struct {
		Title, Action string
		Notify        bool
	}
	validate := func(p post) form.Errors {
		if p.Title == "" {
			return form.Errors{"title": "Name it."}
		}
		return nil
	}
	page := openForm(t, func(ctx context.Context) *form.Form[post] { return form.New(ctx, post{Action: "draft"}, validate) },
		func(ctx context.Context, f *form.Form[post]) []templ.Component {
			return []templ.Component{
				tag("input id=title", f.Field(ctx, "title")), f.Message("title"),
				templ.Raw(`<input type=checkbox name=notify><button id=save></button><button name=action value=publish></button>`),
			}
		})
	page.Click("[name=notify]")
	page.Click("[name=action]")
	page.ExpectText("[data-error]", "Name it.")
	page.Click("[name=notify]")
	page.Fill("#title", "News")
	page.Click("#save")
	page.ExpectText("output", `{"Title":"News","Action":"draft","Notify":false}`)
	page.Click("[name=action]")
	page.ExpectText("output", `{"Title":"News","Action":"publish","Notify":false}`)
	page.Fill("#title", "More")
	page.Click("#save")
	page.ExpectText("output", `{"Title":"More","Action":"publish","Notify":false}`)
}

func TestTheZeroOptionChangesNothing(t *testing.T) {
	element := component.Define("optionless-form", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
		return form.New(ctx, signup{}, nil, form.Option{}).Message(""), nil
	}, component.Option{})
	if err := element(component.None{}).Render(t.Context(), io.Discard); err != nil {
		t.Error(err)
	}
}

func TestASubmitThatWaitsForItsFileKeepsItsEventsID(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.txt")
	if err := os.WriteFile(path, []byte("123"), 0o600); err != nil {
		t.Fatal(err)
	}
	waiting, outcome := make(chan struct{}), store.New("")
	noteWaiting := sync.OnceFunc(func() { close(waiting) })
	save := func(ctx context.Context, _ struct{}) error {
		first := on.ID(ctx) // outside an event, each call gives another
		outcome.Set(ctx, fmt.Sprint(first == on.ID(ctx)))
		return nil
	}
	element := component.Define("late-form", func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
		files := upload.New(ctx, upload.Config{MaxBytes: 10})
		f := form.New(ctx, struct{}{}, nil, form.Upload("file", files), form.Resend())
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			if f.Waiting(ctx) {
				noteWaiting()
			}
			end := templ.Raw("</form><output>" + outcome.Get(ctx) + "</output>")
			return templ.Join(tag("form", f.Submit(ctx, save)), tag("input", files.Input(ctx)), end).Render(ctx, w)
		}), nil
	})
	app := livewire.New(livewire.Config{}).Mount(templ.Handler(templ.Join(livewire.Script(), element(component.None{}))))
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			<-waiting
		}
		app.ServeHTTP(w, r)
	}), "/")
	page.Cut()
	page.Upload("input", path)
	page.Submit("form")
	page.Resume()
	page.ExpectText("output", "true")
}
