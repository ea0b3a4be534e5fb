package form_test

import (
	"context"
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
	"github.com/wirelet/wirelet/store"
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
	signupForm := component.Define("signup-form",
		func(ctx context.Context, _ store.Readable[component.None]) (templ.Component, error) {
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
