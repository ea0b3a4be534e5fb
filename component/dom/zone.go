package dom

import (
	"context"
	"encoding/json"
	"fmt"
	"time"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/wire"
	"github.com/wirelet/wirelet/internal/zone"
	"github.com/wirelet/wirelet/store"
)

// TimeZone follows the user's time zone. Call it in setup, a view, a handler or a loader.
//
// On a browser's first visit it is UTC until the page has connected. A cookie then
// remembers it, so that the first HTML of later requests is right. A zone that the
// server does not know is UTC: on a machine with no zone files, import _ "time/tzdata".
func TimeZone(ctx context.Context) store.Readable[*time.Location] {
	in := engine.Of(ctx)
	if in == nil {
		panic("dom.TimeZone needs a component's ctx: call it in setup, and read the result anywhere")
	}
	page := in.WithPage("dom.TimeZone").Page()
	return engine.Local(page, zoneKey{}, func() store.Readable[*time.Location] {
		name, _ := ctx.Value(engine.ZoneKey{}).(string)
		location := store.New(locationOf(page, name), store.Named("the user's time zone"))
		page.UseZone()
		page.OnChannel(wire.ChannelZone, func(payload json.RawMessage) error {
			var name string
			if err := json.Unmarshal(payload, &name); err != nil {
				return fmt.Errorf("%w: the time zone: %w", wire.ErrMalformed, err)
			}
			location.Set(context.Background(), locationOf(page, name))
			return nil
		})
		_ = page.Command(wire.ZoneWatch, name) // it fails only for a client that has stopped reading
		return store.ReadOnly(location)
	})
}

type zoneKey struct{}

func locationOf(page *engine.Page, name string) *time.Location {
	location, known := zone.Find(name)
	if !known && name != "" {
		page.Environment().Refuse(`a browser's time zone is not known here, so its pages show UTC: `+
			`if this machine has no zone files, import _ "time/tzdata"`, "zone", name)
	}
	return location
}
