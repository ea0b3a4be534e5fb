package form_test

import (
	"context"
	"crypto/rand"
	"io"
	"log/slog"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest"
)

// A component library's input takes its attributes as a map, and may make up an id at each render.
func TestAFieldWorksThroughAMapAndAChangingIDIsWarnedOf(t *testing.T) {
	for markup, warned := range map[string]bool{
		"<div><input id=RANDOM": true, "<div id=RANDOM><input": true, "<div><input id=steady": false, "<div><i id=RANDOM></i><input": false,
	} {
		element := component.New("library-form", func(ctx context.Context, _ component.None) (templ.Component, error) {
			f := form.New(ctx, memo{Title: "a"}, nil)
			return templ.ComponentFunc(func(ctx context.Context, w io.Writer) error {
				attributes := templ.Attributes{}
				for _, item := range f.Field(ctx, "title").Items() {
					attributes[item.Key] = item.Value
				}
				input := tag(strings.ReplaceAll(markup[1:], "RANDOM", rand.Text()), attributes)
				return templ.Join(input, templ.Raw("</div><h1>"+f.Get(ctx).Title+"</h1>")).Render(ctx, w)
			}), nil
		})
		var log dbtest.Log
		live := livewire.New(livewire.Config{Development: true, Logger: slog.New(slog.NewTextHandler(&log, nil))})
		page := livetest.Open(t, live.Mount(templ.Handler(templ.Join(livewire.Script(), element(component.None{})))), "/")
		page.Fill("input", "typed")
		page.ExpectText("h1", "typed")
		if strings.Contains(log.String(), "keep the id the same in every render") != warned {
			t.Errorf("for %s the log has %q", markup, log.String())
		}
	}
}
