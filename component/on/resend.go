package on

import (
	"context"

	"github.com/wirelet/wirelet/internal/engine"
)

// Resend has the event sent again if its session goes before it is acknowledged:
// in a deploy, a crash, or the reload for a new version. It then runs in the new
// session, in order and with the same [ID], whether or not it ran before.
//
// So its handler must be safe to run twice. It must depend only on the event, the
// keys of the loops around it, and state that is kept or durable.
//
// The event is reported as lost instead if its own form or button has changed or
// gone, if it is in a loop with no key, or if the user may be another.
func Resend() Option {
	return Option{func(s engine.Spec) engine.Spec { return s + engine.Resend }}
}

// ID names the event that is running, and is the same when [Resend] sends it again.
// It is 26 capital letters and digits, and no client can choose another user's.
//
// A handler that inserts under the ID if that is absent, and takes store.ErrExists
// for success, inserts exactly once. With a ctx that is no event's, as when a test
// calls the handler itself, each call returns a new ID.
func ID(ctx context.Context) string { return engine.EventID(ctx) }
