package engine

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"testing"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/store"
)

// inspected mounts a page that shows what read returns, and returns its component's context.
func inspected(t *testing.T, development bool, read func(context.Context) any) (p *Page, ctx context.Context) {
	p = New(plainEnvironment{}, &Settings{Development: development, MaxDepth: DefaultDepth}, "/")
	t.Cleanup(p.Close)
	d := Define(&Kind{Tag: "x-inspected"}, func(setup context.Context, _ store.Readable[int]) (templ.Component, error) {
		ctx = setup
		return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
			_, err := fmt.Fprint(w, read(ctx))
			return err
		}), nil
	})
	if err := p.Mount(t.Context(), Root{d.Kind, &given[int]{use: &use[int]{definition: d}}}); err != nil {
		t.Fatal(err)
	}
	p.AppendRoot(nil, 0, "")
	p.AppendPatch(nil, time.Now())
	return p, ctx
}

func TestAProductionPageIsNeitherInspectedNorTraced(t *testing.T) {
	before := writes.pages
	p, _ := inspected(t, false, func(context.Context) any { return "" })
	if p.inspector != nil || p.Request(wire.RequestInspect.String()) != nil || p.extensions != nil || writes.pages != before {
		t.Error("a production page has part of the inspector")
	}
	p, _ = inspected(t, true, func(context.Context) any { return "" })
	traced := writes.pages
	if p.Close(); traced != before+1 || writes.pages != before {
		t.Errorf("traced pages went from %d to %d to %d", before, traced, writes.pages)
	}
}

func TestSteppingBackLeavesDurableAndForeignState(t *testing.T) {
	db := new(store.DB)
	t.Cleanup(func() { db.Close() })
	durable := store.NewDurable(db, "n", 0)
	var own, foreign store.Value[int]
	var keys store.Map[string, int]
	p, ctx := inspected(t, true, func(ctx context.Context) any { return durable.Get(ctx) + own.Get(ctx) + foreign.Get(ctx) })
	own.Set(ctx, 1)
	keys.Set(ctx, "a", 1)
	foreign.Set(ctx, 1)
	foreign.Set(context.Background(), 2)
	if err := durable.Set(ctx, 1); err != nil {
		t.Fatal(err)
	}
	for _, step := range [][2]string{{`"back"`, "0 0 2 1"}, {`"back"`, "0 0 2 1"}, {`"forth"`, "1 1 2 1"}, {`"forth"`, "1 1 2 1"}} {
		p.AppendPatch(nil, time.Now())
		if err := p.inspector.travel(json.RawMessage(step[0])); err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(own.Peek(), keys.Len(t.Context()), foreign.Peek(), durable.Get(t.Context())); got != step[1] {
			t.Errorf("after %s: got %s, want %s", step[0], got, step[1])
		}
	}
	if p.inspector.travel(json.RawMessage(`{}`)) == nil {
		t.Error("a malformed step was taken")
	}
}

func TestAnInspectorsRecordIsBounded(t *testing.T) {
	var n store.Value[int]
	p, ctx := inspected(t, true, func(ctx context.Context) any { return n.Get(ctx) })
	for i := range 3 * maxActions {
		n.Set(ctx, i+1)
		p.env.Warn(fmt.Sprint(i))
		if i < 3*maxSteps {
			p.AppendPatch(nil, time.Now())
		}
	}
	i := p.inspector
	if r := i.report(); len(r.Steps) != maxSteps || len(r.Warnings) != maxWarnings || len(i.open.actions) != maxActions {
		t.Errorf("it keeps %d steps, %d warnings and %d actions", len(r.Steps), len(r.Warnings), len(i.open.actions))
	}
}
