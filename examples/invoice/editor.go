package main

import (
	"context"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/store"
)

type invoice struct {
	Lines []line
	Saved time.Time `form:"-"`
}

type line struct {
	Item  string
	Hours int
}

func (i invoice) validate() form.Errors {
	problems := form.Errors{}
	if len(i.Lines) == 0 {
		problems["lines"] = "Add a line."
	}
	for position, l := range i.Lines {
		problems.InRow("lines", position, l.validate())
	}
	return problems
}

func (l line) validate() form.Errors {
	problems := form.Errors{}
	if strings.TrimSpace(l.Item) == "" {
		problems["item"] = "Say what was done."
	}
	if l.Hours < 1 || l.Hours > 999 {
		problems["hours"] = "Enter 1 to 999."
	}
	return problems
}

func (i invoice) hours() (sum int) {
	for _, l := range i.Lines {
		sum += l.Hours
	}
	return sum
}

type editor struct {
	stored *store.Durable[invoice]
	form   *form.Form[invoice]
	note   *store.Value[string]
	zone   store.Readable[*time.Location]
}

var invoiceEditor = component.New("invoice-editor", func(ctx context.Context, db *store.DB) (templ.Component, error) {
	e := &editor{stored: store.NewDurable(db, "invoice", invoice{Lines: []line{{"Design", 6}}})}
	// The form starts from the invoice as it is now, and the last to save wins.
	e.form = form.New(ctx, e.stored.Get(store.Untracked(ctx)), invoice.validate)
	e.note = store.NewDurable(db, "note", "").Editable(ctx)
	e.zone = dom.TimeZone(ctx)
	return e.view(), nil
})

func (e *editor) save(ctx context.Context, i invoice) error {
	i.Saved = time.Now()
	return e.stored.Set(ctx, i)
}
