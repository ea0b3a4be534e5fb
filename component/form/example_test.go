package form_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"

	"github.com/a-h/templ"
	templruntime "github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/livewire"
)

type signup struct{ Email string }

func (s signup) validate() form.Errors {
	if !strings.Contains(s.Email, "@") {
		return form.Errors{"email": "Enter an email address."}
	}
	return nil
}

func register(_ context.Context, s signup) error {
	if s.Email == "desk@example.com" {
		return form.Errors{"email": "That address is taken."}
	}
	return component.Redirect("/welcome")
}

// signupView is, by hand, what templ makes of:
//
//	<form { f.Submit(ctx, register)... }>
//		<input { f.Field(ctx, "email")... }/>
//		@f.Message("email")
//	</form>
func signupView(f *form.Form[signup]) templ.Component {
	return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return templ.Join(
			tag("form", f.Submit(ctx, register)),
			tag("input", f.Field(ctx, "email")),
			f.Message("email"),
			templ.Raw("</form>"),
		).Render(ctx, w)
	})
}

func tag(start string, attributes templ.Attributer) templ.Component {
	return templ.Join(templ.Raw("<"+start), templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
		return templruntime.RenderAttributes(ctx, w, io.Discard, start, attributes)
	}), templ.Raw(">"))
}

func Example() {
	signupForm := component.New("signup-form",
		func(ctx context.Context, _ component.None) (templ.Component, error) {
			return signupView(form.New(ctx, signup{Email: "desk"}, signup.validate)), nil
		})

	live := livewire.New(livewire.Config{})
	defer live.Shutdown(context.Background())
	page := httptest.NewRecorder()
	live.Mount(templ.Handler(signupForm(component.None{}))).ServeHTTP(page, httptest.NewRequest(http.MethodGet, "/", nil))

	// The field is not valid, and says so only once the user has been there.
	fmt.Println(regexp.MustCompile(`value=".*</span>`).FindString(page.Body.String()))
	// Output: value="desk"><span id="form1-email-error" data-error="email" aria-live="polite"></span>
}

type recipe struct{ Steps []recipeStep }

type recipeStep struct{ Text string }

// withRecipe calls use with a form, in a component's setup.
func withRecipe(use func(context.Context, *form.Form[recipe]) error) {
	editor := component.New("recipe-form", func(ctx context.Context, _ component.None) (templ.Component, error) {
		return templ.NopComponent, use(ctx, form.New(ctx, recipe{[]recipeStep{{"Chop"}, {"Fry"}}}, nil))
	})
	if err := editor(component.None{}).Render(context.Background(), io.Discard); err != nil {
		fmt.Println(err)
	}
}

func ExampleForm_Rows() {
	withRecipe(func(ctx context.Context, f *form.Form[recipe]) error {
		for _, row := range f.Rows(ctx, "steps") {
			fmt.Println(row + ".text") // a view gives this to f.Field and f.Message
		}
		return nil
	})
	// Output:
	// steps[#0].text
	// steps[#1].text
}

func ExampleForm_AddRow() {
	withRecipe(func(ctx context.Context, f *form.Form[recipe]) error {
		click := f.AddRow("steps", recipeStep{"Serve"}) // a view gives this to on.Click
		err := click(ctx)
		fmt.Println(f.Get(ctx).Steps)
		return err
	})
	// Output: [{Chop} {Fry} {Serve}]
}

func ExampleForm_RemoveRow() {
	withRecipe(func(ctx context.Context, f *form.Form[recipe]) error {
		click := f.RemoveRow(f.Rows(ctx, "steps")[0]) // a view gives this to on.Click
		err := errors.Join(click(ctx), click(ctx))    // the second finds its row gone
		fmt.Println(f.Rows(ctx, "steps"), f.Get(ctx).Steps)
		return err
	})
	// Output: [steps[#1]] [{Fry}]
}

func ExampleErrors_InRow() {
	problems := form.Errors{}
	for i, step := range []recipeStep{{"Chop"}, {""}} {
		if step.Text == "" {
			problems.InRow("steps", i, form.Errors{"text": "Say what to do."})
		}
	}
	fmt.Println(problems)
	// Output: "steps[1].text": Say what to do.
}
