package engine

// ZoneKey is the context key of the time zone's name that a request's cookie gives. It is the user's input.
type ZoneKey struct{}

// UseZone notes that a component of this server asks for the user's time zone.
func (p *Page) UseZone() { p.settings.usesZone.Store(true) }

// UsesZone reports whether any component has.
func (s *Settings) UsesZone() bool { return s.usesZone.Load() }
