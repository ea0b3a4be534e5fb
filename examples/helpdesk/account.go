package main

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"database/sql"
	"errors"
	"log/slog"
	"net/http"
	"slices"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
)

var agents = []string{"Day shift", "Night shift", "Field engineer", "Team lead"}

// A user is the app as one signed-in agent has it.
type user struct {
	*app
	name string
}

func digest(text string) []byte {
	sum := sha256.Sum256([]byte(text))
	return sum[:]
}

// agentOf names whoever sent a request, or is "".
func (a *app) agentOf(r *http.Request) (name string) {
	if cookie, err := r.Cookie("helpdesk"); err == nil {
		err = a.db.Get(&name, "SELECT agent FROM sign_ins WHERE digest = ? AND expires > unixepoch()", digest(cookie.Value))
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			slog.Error("looking up a sign-in", "error", err)
		}
	}
	return name
}

// private admits those who are signed in. A live page passes this check again at every connect.
func (a *app) private(h func(http.ResponseWriter, *http.Request, user)) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if name := a.agentOf(r); name != "" {
			h(w, r, user{a, name})
		} else {
			http.Redirect(w, r, "/signin", http.StatusSeeOther)
		}
	})
}

type credentials struct{ Agent, Password string }

var signInForm = component.New("sign-in", func(ctx context.Context, a *app) (templ.Component, error) {
	return a.signInView(form.New(ctx, credentials{Agent: agents[0]}, nil)), nil
})

func (a *app) signIn(ctx context.Context, c credentials) error {
	if !slices.Contains(agents, c.Agent) || subtle.ConstantTimeCompare(digest(c.Password), digest(a.password)) == 0 {
		return form.Errors{"password": "That is not the password."}
	}
	// Behind HTTPS, add Secure.
	cookie := &http.Cookie{Name: "helpdesk", Value: rand.Text(), Path: "/", MaxAge: 7 * 24 * 3600, HttpOnly: true, SameSite: http.SameSiteLaxMode}
	if _, err := a.db.ExecContext(ctx, "INSERT INTO sign_ins VALUES (?, ?, unixepoch() + ?)", digest(cookie.Value), c.Agent, cookie.MaxAge); err != nil {
		return err
	}
	if err := nav.SetCookie(ctx, cookie); err != nil {
		return err
	}
	return component.Redirect("/tickets")
}

// signOut signs the agent out everywhere. Their pages reload, and so meet the sign-in.
func (u user) signOut(ctx context.Context) error {
	if _, err := u.db.ExecContext(ctx, "DELETE FROM sign_ins WHERE agent = ? OR expires < unixepoch()", u.name); err != nil {
		return err
	}
	return u.live.EndSessions(ctx, u.name)
}
