package engine

import "github.com/wirelet/wirelet/internal/spool"

// Uploads is what package upload needs of a server.
type Uploads struct {
	Budget *spool.Budget
	// Due reports whether a kind of fault is to be reported now, which it is at most once a minute.
	Due func(kind string) bool
}

// Uploads returns the server's part in uploads, or nil for a page with no server. It may be called from any goroutine.
func (p *Page) Uploads() *Uploads { return p.settings.Uploads }
