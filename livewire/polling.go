package livewire

import (
	"net/http"
	"strings"

	"github.com/wirelet/wirelet/internal/longpoll"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// This file joins the HTTP transport to a server.

func (s *Server) newHub() *longpoll.Hub {
	return longpoll.NewHub(longpoll.Config{
		MessageBytes: s.config.Limits.MessageBytes, UnclaimedBytes: s.config.Limits.UnclaimedBytes,
		HelloTime: helloTime, Heartbeat: s.config.Heartbeat, Refuse: s.refuse,
	})
}

// fallbackFor tells a page what to do about the HTTP transport.
func (s *Server) fallbackFor(r *http.Request) wire.Fallback {
	switch {
	case s.config.SocketOnly:
		return wire.FallbackNever
	case mayHaveOwnCookie(r) && longpoll.Needed(r):
		return wire.FallbackAtOnce
	}
	return wire.FallbackIfNeeded
}

// isPolling reports whether a request is the HTTP transport's, or asks whether another origin may make one.
func isPolling(r *http.Request) bool {
	switch r.Header.Get(wire.HeaderRequest) {
	case wire.RequestOpen.String(), wire.RequestPoll.String(), wire.RequestSend.String():
		return true
	}
	return r.Method == http.MethodOptions && strings.EqualFold(r.Header.Get("Access-Control-Request-Headers"), pollingHeaders)
}

// pollingHeaders is as a browser lists them.
const pollingHeaders = wire.HeaderRequest + "," + wire.HeaderTicket

// servePolling answers such a request from an origin that has been admitted.
func (s *Server) servePolling(w http.ResponseWriter, r *http.Request, h http.Handler) {
	header := w.Header()
	header.Set("Cache-Control", "no-store")
	if s.hub.IsDraining() && r.ProtoMajor == 1 { // so that a balancer which picks a node for each connection picks again
		header.Set("Connection", "close")
	}
	if origin := r.Header.Get("Origin"); origin != "" && r.Header.Get("Sec-Fetch-Site") != "same-origin" {
		header.Set("Access-Control-Allow-Origin", origin)
		header.Set("Access-Control-Allow-Credentials", "true")
	}
	user := ""
	if s.config.Identity != nil && r.Method != http.MethodOptions { // without it the ticket will do, since a cookie may change at every request
		user, _ = s.credentialsOf(r, nil)
	}
	switch name := r.Header.Get(wire.HeaderRequest); {
	case s.config.SocketOnly:
		s.refuse("a page has no websocket, and Config.SocketOnly is set")
		http.Error(w, "this server takes only websockets", http.StatusNotImplemented)
	case r.Method == http.MethodOptions:
		header.Set("Access-Control-Allow-Headers", pollingHeaders)
		header.Set("Access-Control-Max-Age", "7200")
		w.WriteHeader(http.StatusNoContent)
	case r.Method == http.MethodPost && name == wire.RequestSend.String():
		s.hub.Post(w, r, user)
	case r.Method == http.MethodGet && name == wire.RequestOpen.String():
		s.hub.Open(w, r, user)
	case r.Method == http.MethodGet && name == wire.RequestPoll.String():
		s.hub.Poll(w, r, user, func(transport wire.Transport) { s.connect(transport, wire.Protocol, s.withRenewal(r, header), h) })
	default:
		http.Error(w, "a poll is a GET, and messages are a POST", http.StatusMethodNotAllowed)
	}
}

// greet shows a page that is on the HTTP transport that a socket would carry messages.
func greet(trial wire.Transport) {
	defer timer.After(farewellTime, trial.Close).Stop()
	if trial.Send([]byte("[]")) == nil {
		_, _ = trial.Receive(func() []byte { return nil }) // the client hangs up
	}
	trial.Close()
}
