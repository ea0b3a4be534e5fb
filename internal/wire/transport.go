package wire

import "errors"

// A Transport carries whole messages, in order, between a session and its client.
type Transport interface {
	// Receive waits for the next message and appends it to a buffer that it
	// gets from storage once there is one. One goroutine calls it at a time.
	Receive(storage func() []byte) ([]byte, error)
	// Send sends a message, and does not keep it. One goroutine calls it at a time.
	Send(message []byte) error
	// Ping asks the client for a sign of life, and reports whether it answered
	// the last time. It may be called beside any other method.
	Ping() (answered bool)
	// Close makes the other methods return. It may be called beside them, and again.
	Close()
}

// CompressFrom is the size from which a message is worth the CPU of compressing it.
const CompressFrom = 2 << 10

// TransportKey is the context key under which a request may bring its own
// Transport, in place of a websocket upgrade.
type TransportKey struct{}

// The errors of Receive that a session tells apart from a cut.
var (
	ErrLeft     = errors.New("the page was closed")
	ErrTooLarge = errors.New("message too large")
)
