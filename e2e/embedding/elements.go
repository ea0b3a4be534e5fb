// Package embedding tests published components in pages that Wirelet did not render.
package embedding

import (
	"context"
	"errors"
	"sync/atomic"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/dom"
	"github.com/wirelet/wirelet/store"
)

type props struct {
	Step    int      `attr:"step"`
	Tags    []string `attr:"tag-list"`
	Secret  string
	Mounted *atomic.Int32
}

func (p props) Validate() error {
	if p.Step > 100 {
		return errors.New("step is at most 100")
	}
	return nil
}

type counter struct {
	props store.Readable[props]
	count store.Value[int]
	note  store.Value[string]
}

func (c *counter) add(ctx context.Context) error {
	c.count.Update(ctx, func(n int) int { return n + c.props.Get(ctx).Step })
	return dom.Emit(ctx, "counted", c.count.Peek())
}

func setUp(ctx context.Context, p store.Readable[props]) (templ.Component, error) {
	c, mounted := &counter{props: p}, p.Get(store.Untracked(ctx)).Mounted
	mounted.Add(1)
	component.OnUnmount(ctx, func() { mounted.Add(-1) })
	component.FormValue(ctx, &c.count)
	return c.view(), nil
}

var (
	shadowCounter = component.Define("x-counter", setUp, component.Shadow(), component.CSS("output { color: rgb(1, 2, 3) }"))
	lightCounter  = component.Define("x-light", setUp)
)
