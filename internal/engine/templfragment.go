package engine

import (
	"bytes"
	"context"
	"crypto/rand"
	"io"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"
)

// Under templ.RenderFragments, a templ.Fragment that was asked for writes straight
// to the response. A render's markup is not fit for that: it has markers, and holes
// for children that render later. So the root is rendered whole, with comments
// around those fragments, which are then cut out of its finished HTML.

var fragmentsKey = keyUsedBy(func(ctx context.Context) { _ = templ.Fragment(nil).Render(ctx, io.Discard) })

// The comments around a fragment hold a secret, so that users' text cannot forge one.
var (
	selectionPrefix = "<!--" + rand.Text()
	selectionStart  = selectionPrefix + "(-->"
	selectionEnd    = selectionPrefix + ")-->"
)

// FragmentsOf returns the state of the templ.RenderFragments that ctx is under, or nil.
func FragmentsOf(ctx context.Context) *templ.FragmentContext {
	fragments, _ := ctx.Value(fragmentsKey).(*templ.FragmentContext)
	return fragments
}

// A selection is the writer of one render's fragments. It leaves each in its place, between comments.
type selection struct {
	templ.FragmentContext
	markup *bytes.Buffer
	around runtime.Buffer // what the rest of the render writes to
}

// renderSelecting renders c into o, and marks the fragments with those ids.
func (o *renderOutput) renderSelecting(ctx context.Context, c templ.Component, ids []any) error {
	s := &selection{markup: &o.markup}
	s.W, s.IDs, o.selection = s, ids, s
	s.around.Reset(&o.markup)
	if err := enter(ctx, c, &s.around); err != nil {
		return err
	}
	return s.around.Flush()
}

func (s *selection) Write(p []byte) (int, error) {
	if err := s.around.Flush(); err != nil {
		return 0, err
	}
	// A fragment comes in parts, which may end inside a tag.
	if bytes.HasSuffix(s.markup.Bytes(), []byte(selectionEnd)) {
		s.markup.Truncate(s.markup.Len() - len(selectionEnd))
	} else {
		s.markup.WriteString(selectionStart)
	}
	s.markup.Write(p)
	s.markup.WriteString(selectionEnd)
	return len(p), nil
}

// selected returns what is between the comments, which nest if a child region has a fragment too.
func selected(html []byte) (kept []byte) {
	for depth := 0; ; {
		i := bytes.Index(html, []byte(selectionPrefix))
		if i < 0 {
			return kept
		}
		if depth > 0 {
			kept = append(kept, html[:i]...)
		}
		if bytes.HasPrefix(html[i:], []byte(selectionStart)) {
			depth++
		} else {
			depth--
		}
		html = html[min(i+len(selectionStart), len(html)):]
	}
}
