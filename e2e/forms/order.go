package forms

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/store"
)

type order struct {
	Email   string
	Weight  float64
	Count   *int
	Due     time.Time
	Gift    bool
	Size    string
	Extras  []string
	Country string
	Note    string
	Address struct{ City string }
	Items   []item
	Action  string
	Secret  string
}

type item struct{ Name string }

func (o order) validate() form.Errors {
	problems := form.Errors{}
	if !strings.Contains(o.Email, "@") {
		problems["Email"] = "Enter an address."
	}
	if o.Address.City == "" {
		problems["address.city"] = "Enter a city."
	}
	return problems
}

type orderPage struct {
	form  *form.Form[order]
	files *upload.Files
	saved store.Value[string]
}

var orderForm = component.Define("x-order", func(ctx context.Context, dir store.Readable[string]) (templ.Component, error) {
	p := new(orderPage)
	p.files = upload.New(ctx, upload.Config{MaxFiles: 2, MaxBytes: 3e6, Types: []string{"text/plain"}, Dir: dir.Get(store.Untracked(ctx))})
	initial := order{Email: "desk@example.com", Weight: 2, Size: "s", Country: "fr", Items: []item{{"first"}, {"second"}}}
	initial.Address.City = "Lyon"
	p.form = form.New(ctx, initial, order.validate, form.Guard("Leave?"), form.Upload("files", p.files))
	return p.view(), nil
})

func (p *orderPage) save(ctx context.Context, o order) error {
	switch o.Email {
	case "taken@example.com":
		return form.Errors{"email": "That address is taken."}
	case "closed@example.com":
		return form.Errors{"": "Orders are closed.", "Size": "Sold out."}
	case "scan@example.com":
		return form.Errors{"files": "Attach a scan."}
	case "broken@example.com":
		return errors.New("the database is away")
	case "away@example.com":
		return component.Redirect("/other")
	}
	text := fmt.Sprintf("%s %v %s %v %s %v %s %q %s %v %s", o.Email, o.Weight, o.Due.Format(time.DateOnly),
		o.Gift, o.Size, o.Extras, o.Country, o.Note, o.Address.City, o.Items, o.Action)
	if files := p.files.Get(ctx); len(files) > 0 {
		text = o.Note
		for _, file := range files {
			content, err := os.ReadFile(file.Path)
			if err != nil {
				return err
			}
			text += " " + file.Name + " " + sum(content)
		}
	}
	p.saved.Set(ctx, text)
	return nil
}

func sum(content []byte) string { return fmt.Sprintf("%.6x", sha256.Sum256(content)) }

func (p *orderPage) removeFirstItem(ctx context.Context) error {
	o := p.form.Get(ctx)
	o.Items = slices.Clone(o.Items[1:])
	p.form.Set(ctx, o)
	return nil
}

func (p *orderPage) remove(id string) func(context.Context) error {
	return func(ctx context.Context) error {
		p.files.Remove(ctx, id)
		return nil
	}
}

var otherPage = component.Define("x-other", func(context.Context, store.Readable[component.None]) (templ.Component, error) {
	return templ.Raw("<h1>Other</h1>"), nil
})
