package main

import (
	"context"
	"crypto/subtle"
	"net/http"
	"strings"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
)

const cookieName = "contacts"

// A visit is the app as one signed-in user has it.
type visit struct {
	app  *app
	user string
}

// user names whoever sent a request, or is "".
func (a *app) user(r *http.Request) string {
	cookie, err := r.Cookie(cookieName)
	if err != nil {
		return ""
	}
	return a.sessionUser(r.Context(), cookie.Value)
}

// private mounts a page for those who are signed in. Every connect passes this check again.
func (a *app) private(h func(http.ResponseWriter, *http.Request, visit)) http.Handler {
	return a.live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user := a.user(r); user != "" {
			h(w, r, visit{a, user})
		} else {
			http.Redirect(w, r, "/signin", http.StatusSeeOther)
		}
	}))
}

type credentials struct {
	Name     string `validate:"notblank,max=40"`
	Password string `validate:"required"`
}

var signInForm = component.New("sign-in", func(ctx context.Context, a *app) (templ.Component, error) {
	return a.signInView(form.New(ctx, credentials{}, validate)), nil
})

func (a *app) signIn(ctx context.Context, c credentials) error {
	if subtle.ConstantTimeCompare([]byte(c.Password), []byte(a.password)) == 0 {
		return form.Errors{"password": "That is not the password."}
	}
	token, err := a.startSession(ctx, strings.TrimSpace(c.Name))
	if err != nil {
		return err
	}
	// Behind HTTPS, add Secure.
	cookie := &http.Cookie{Name: cookieName, Value: token, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode}
	if err := nav.SetCookie(ctx, cookie); err != nil {
		return err
	}
	return component.Redirect("/")
}

// signOut signs the user out everywhere. Their pages reload, and so meet the sign-in.
func (v visit) signOut(ctx context.Context) error {
	if err := v.app.deleteSessions(ctx, v.user); err != nil {
		return err
	}
	return v.app.live.EndSessions(ctx, v.user)
}
