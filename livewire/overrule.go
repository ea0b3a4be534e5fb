package livewire

import (
	"fmt"
	"net/http"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
)

// instead returns the answer that a root's failure calls for, if that is not the one that the handler has written.
func (res *response) instead(status int) *engine.ResponseError {
	if instead := res.overruling(status); instead != nil {
		return instead
	}
	// A handler that has no page of its own for the failure has called http.Error, as templ's does.
	plain := strings.HasPrefix(res.Header().Get("Content-Type"), "text/plain")
	if res.failure != nil && res.server.config.ErrorPage != nil && status >= http.StatusBadRequest && plain {
		return &engine.ResponseError{Status: status}
	}
	return nil
}

// overrule answers as a root's failure calls for, in place of what the handler wrote.
func (res *response) overrule(instead *engine.ResponseError) {
	page := res.errorPage(instead)
	if res.streamed {
		res.endStream(instead, page)
		return
	}
	header := res.Header()
	if res.dropBody(); instead.Location != "" {
		header.Set("Location", instead.Location)
	}
	if page == nil {
		http.Error(res.w, http.StatusText(instead.Status), instead.Status)
		return
	}
	header.Set("Content-Type", "text/html; charset=utf-8")
	res.w.WriteHeader(instead.Status)
	_, _ = res.w.Write(page) // the client may have gone
}

// dropBody readies the header for another body than the handler's.
func (res *response) dropBody() {
	header := res.Header()
	if header.Del("Content-Encoding"); res.outerEncoding != "" {
		header.Set("Content-Encoding", res.outerEncoding)
	}
	header.Del("Content-Length")
	header.Set("Cache-Control", "no-store")
	res.settleFlashes(false)
}

// errorPage renders the app's page for a status. It returns nil if there is none, or it fails.
func (res *response) errorPage(instead *engine.ResponseError) []byte {
	s := res.server
	if s.config.ErrorPage == nil || instead.Location != "" || res.request.Context().Err() != nil {
		return nil
	}
	ctx, _ := s.stage(engine.ForAnotherDocument(res.failedIn), nil) // its components are inert
	page, err := s.settings.RenderErrorPage(ctx, instead.Status)
	if err != nil {
		s.fail(ctx, Failure{Phase: string(engine.PhaseRender), Err: fmt.Errorf("Config.ErrorPage(%d): %w", instead.Status, err)})
	}
	return page
}
