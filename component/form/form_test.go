package form_test

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
	"github.com/wirelet/wirelet/store"
)

type invoice struct {
	Title string `form:"heading"`
	Lines []line
	Ship  *struct{ Floor int }
	Paid  bool // has no control
	ID    int  `form:"-"`
}

type line struct{ Amount float64 }

func (i invoice) validate() form.Errors {
	if i.Title == "" {
		return form.Errors{"heading": "Name it.", "Lines[0].Amount": ""}
	}
	return nil
}

// A fixture is an invoice form whose handlers a test gives.
type fixture struct {
	save   func(context.Context, *form.Form[invoice], invoice) error
	change func(*invoice)
	extra  string
}

type view struct {
	fixture
	form  *form.Form[invoice]
	saved store.Value[string]
}

func (v *view) Render(ctx context.Context, w io.Writer) error {
	f := v.form
	names := []string{"heading", "Ship.Floor"}
	for i := range f.Get(ctx).Lines {
		names = append(names, fmt.Sprintf("lines[%d].amount", i))
	}
	parts := []templ.Component{tag("form", f.Submit(ctx, v.submit))}
	for i, name := range names {
		parts = append(parts, tag(fmt.Sprintf("input id=f%d", i), f.Field(ctx, name)), f.Message(name))
	}
	return templ.Join(append(parts, f.Message(""), templ.Raw(v.extra+"<button></button></form>"),
		tag("button id=change", on.Click(ctx, v.set)),
		templ.Raw(fmt.Sprintf("</button><p>%v</p><output>%s</output>", f.Dirty(ctx), v.saved.Get(ctx))))...).Render(ctx, w)
}

func (v *view) submit(ctx context.Context, i invoice) error {
	v.saved.Set(ctx, templ.EscapeString(fmt.Sprint(i)))
	if v.save == nil {
		return nil
	}
	return v.save(ctx, v.form, i)
}

func (v *view) set(ctx context.Context) error {
	i := v.form.Get(ctx)
	i.Lines = slices.Clone(i.Lines)
	v.change(&i)
	v.form.Set(ctx, i)
	return nil
}

var invoiceForm = component.Define("invoice-form", func(ctx context.Context, props store.Readable[*fixture]) (templ.Component, error) {
	initial := invoice{Title: "Rent", Lines: []line{{1}, {2}}, Paid: true, ID: 7}
	v := &view{fixture: *props.Get(store.Untracked(ctx)), form: form.New(ctx, initial, invoice.validate)}
	component.Keep(ctx, "invoice", v.form)
	return v, nil
})

func serve(t *testing.T, f fixture) http.Handler {
	live := livewire.New(livewire.Config{
		Secret:  []byte(strings.Repeat("s", 32)),
		OnError: func(_ context.Context, failure livewire.Failure) { t.Error(failure.Err) },
	})
	return live.Mount(templ.Handler(templ.Join(livewire.Script(), invoiceForm(&f))))
}

func open(t *testing.T, f fixture) livetest.Page { return livetest.Open(t, serve(t, f), "/") }

func TestAKeptFormBringsItsRowsThroughADeploy(t *testing.T) {
	f := fixture{change: func(i *invoice) { i.Lines = append(i.Lines, line{}) }}
	var server atomic.Value
	server.Store(serve(t, f))
	page := livetest.Open(t, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		server.Load().(http.Handler).ServeHTTP(w, r)
	}), "/")
	page.Click("#change")
	page.Fill("#f4", "3,5")
	page.Settle()
	page.Cut()
	server.Store(serve(t, f))
	page.Resume()
	page.ExpectValue("#f4", "3,5")
	page.Submit("form")
	page.ExpectText("output", "{Rent [{1} {2} {3.5}] <nil> true 7}")
}

func TestDirtyFollowsTheValueAndNotItsSpelling(t *testing.T) {
	page := open(t, fixture{})
	for _, step := range []struct{ field, text, dirty string }{
		{"#f2", "1,0", "false"}, {"#f2", "one", "true"}, {"#f2", "3", "true"}, {"#f2", " 1", "false"},
		{"#f1", "4", "true"}, {"#f1", "", "false"}, // an optional struct comes and goes
	} {
		page.Fill(step.field, step.text)
		page.ExpectText("p", step.dirty)
		page.ExpectValue(step.field, step.text)
	}
}

func TestAPostChangesOnlyWhatItNamesAndMay(t *testing.T) {
	page := open(t, fixture{extra: `<input type=hidden name=id value=1><input type=hidden name="lines[999999999].amount" value=x>` +
		`<input type=hidden name=token value=t><input type=hidden name=lines value=t>`})
	page.Submit("form")
	page.ExpectText("output", "{Rent [{1} {2}] <nil> true 7}")
}

func TestSetKeepsTheTextOfOtherFields(t *testing.T) {
	page := open(t, fixture{change: func(i *invoice) { i.Title, i.Lines = "Fees", append(i.Lines, line{9}) }})
	page.Fill("#f0", "typed")
	page.Fill("#f2", "1,50")
	page.Fill("#f3", "2,500")
	page.Click("#change")
	page.Type("#f2", "0 ")
	for field, want := range map[string]string{"#f0": "Fees", "#f2": "1,500 ", "#f3": "2,500", "#f4": "9"} {
		page.ExpectValue(field, want)
	}
}

func TestTextDoesNotStayAtAPositionThatAnotherRowTakes(t *testing.T) {
	page := open(t, fixture{change: func(i *invoice) { slices.Reverse(i.Lines) }})
	page.Fill("#f2", "5,0")
	page.Click("#change")
	page.ExpectValue("#f2", "2")
	page.ExpectValue("#f3", "5")
}

func TestAHandlersErrorsStayUntilTheirFieldIsEdited(t *testing.T) {
	page := open(t, fixture{save: func(context.Context, *form.Form[invoice], invoice) error {
		return fmt.Errorf("saving: %w", form.Errors{"LINES[1].Amount": "<b>Too much</b>", "": "Not saved."})
	}})
	page.Submit("form")
	page.ExpectTexts("[data-error]", "", "", "", "<b>Too much</b>", "Not saved.")
	page.Fill("#f0", "")
	page.ExpectTexts("[data-error]", "Name it.", "", "", "<b>Too much</b>", "")
	page.Fill("#f3", "1")
	page.ExpectTexts("[data-error]", "Name it.", "", "", "", "")
}

func TestASuccessfulSubmitLeavesNothingDirty(t *testing.T) {
	for want, save := range map[string]func(context.Context, *form.Form[invoice], invoice) error{
		"typed": func(context.Context, *form.Form[invoice], invoice) error { return form.Errors(nil) },
		"": func(ctx context.Context, f *form.Form[invoice], _ invoice) error {
			f.Load(ctx, invoice{})
			return nil
		},
		"TYPED": func(ctx context.Context, f *form.Form[invoice], i invoice) error {
			i.Title = strings.ToUpper(i.Title)
			f.Set(ctx, i)
			return nil
		},
	} {
		page := open(t, fixture{save: save})
		page.Fill("#f0", "typed")
		page.Submit("form")
		page.ExpectValue("#f0", want)
		page.ExpectText("p", "false")
		page.ExpectCount("[aria-invalid]", 0)
	}
}

func TestAMistakeInSetupSaysHowToMendIt(t *testing.T) {
	mistaken := component.Define("mistaken-form", func(ctx context.Context, name store.Readable[string]) (templ.Component, error) {
		f := form.New(ctx, invoice{}, nil)
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			return tag("input", f.Field(ctx, name.Get(ctx))).Render(ctx, w)
		}), nil
	})
	for name, want := range map[string]string{"title": "name one by its form tag", "id": "has no field", "lines": "a control cannot hold"} {
		var got error
		live := livewire.New(livewire.Config{
			Logger:  slog.New(slog.DiscardHandler),
			OnError: func(_ context.Context, failure livewire.Failure) { got = failure.Err },
		})
		live.Mount(templ.Handler(mistaken(name))).ServeHTTP(httptest.NewRecorder(), httptest.NewRequest(http.MethodGet, "/", nil))
		if got == nil || !strings.Contains(got.Error(), want) {
			t.Errorf("Field(%q) reported %.200v, want %q", name, got, want)
		}
	}
}
