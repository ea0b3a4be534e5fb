package livewire

import (
	"context"
	"errors"
	"time"

	"github.com/wirelet/wirelet/internal/asset"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/longpoll"
	"github.com/wirelet/wirelet/internal/seam"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

// A Server holds the sessions of an app's live pages.
type Server struct {
	config         Config
	settings       engine.Settings
	build          string
	sealer         sealer
	registry       registry
	endedUsers     endedUsers
	runner         runner
	counters       counters
	recentMessages recentMessages
	answers        answers
	hub            *longpoll.Hub
	// stopListening ends the subscription to other nodes.
	stopListening context.CancelFunc
}

const endTopic = "wirelet.end-sessions"

// New returns a Server. It panics if the Config has a mistake.
func New(config Config) *Server {
	config, err := config.completed()
	if err != nil {
		panic("livewire.New: " + err.Error())
	}
	s := &Server{
		config:   config,
		settings: engine.Settings{Development: config.Development, MaxDepth: config.Limits.Depth, SignatureKey: signatureKey(config.Secret)},
		build:    asset.Hash([]byte(clientHash() + config.Version)),
		sealer:   newSealer(config.Secret, config.OldSecrets),
	}
	s.registry.start(&s.config.Limits)
	s.hub, s.settings.FormPosts = s.newHub(), config.FormPosts
	s.settings.Uploads, s.settings.ErrorPage = s.startUploads(), config.ErrorPage
	s.settings.Sharing = &engine.Sharing{Environment: environment{s}, Rendered: func(d time.Duration) { s.counters.renderTime.Add(int64(d)) }}
	if config.Development {
		seam.Development.Store(true)
	}
	var listening context.Context
	listening, s.stopListening = context.WithCancel(context.Background())
	if config.DB != nil {
		config.DB.Listen(listening, endTopic, s.endHere)
	}
	return s
}

// EndSessions ends every session of a user, as Config.Identity names them, on
// this node and through Config.DB on the others. Their pages reload. Call it once
// the user's credentials are no longer good; a handler may call it too. A browser
// that is still signed in under that name keeps what was typed.
func (s *Server) EndSessions(ctx context.Context, identity string) error {
	if s.config.Identity == nil || identity == "" {
		return errors.New("livewire: EndSessions needs a name that Config.Identity gives")
	}
	s.endHere(identity)
	if s.config.DB == nil {
		return nil
	}
	return errors.Join(s.config.DB.Broadcast(ctx, endTopic, identity), s.storeEnding(ctx, identity))
}

func (s *Server) endHere(identity string) {
	s.endedUsers.note(identity)
	for _, session := range s.registry.dismiss(identity) {
		session.closing.Store(true)
		go func() {
			// The handler that is running may be the caller, so it gets a moment to finish.
			defer timer.After(farewellTime, session.page.Cancel).Stop()
			session.finish(wire.Notice{Reload: wire.ReloadUser}, farewellTime, nil)
		}()
	}
}
