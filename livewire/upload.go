package livewire

import (
	"os"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/spool"
)

// startUploads also deletes what a crash has left in the default directory. Others are not known until a page names them.
func (s *Server) startUploads() *engine.Uploads {
	spool.SweepOnce(os.TempDir())
	return &engine.Uploads{
		Budget: spool.NewBudget(s.config.Limits.UploadBytes),
		Due:    func(kind string) bool { return !s.recentMessages.seen("upload fault: " + kind) },
	}
}

// Connected reports whether the session has a browser.
func (s *session) Connected() bool { return s.connection.Load() != nil }
