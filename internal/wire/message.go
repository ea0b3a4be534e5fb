package wire

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
)

// A Kind is the first number of a client's message.
type Kind int

// The kinds of message a client sends after its Hello.
const (
	Confirm Kind = 0 // [0, patch]
	Event   Kind = 1 // [1, patch, number, node, listener, payload?]
	Repair  Kind = 2 // [2, patch, node]
	// resendable is an Event with a random text, which Parse returns as an Event.
	resendable Kind = 3 // [3, patch, number, node, listener, random, payload?]
	Lost       Kind = 4 // [4, patch, count]
	Follow     Kind = 5 // [5, patch, number]: the client shows the page of that link
	Abandon    Kind = 6 // [6, patch, number]: it never will
)

// UnknownPatch is the number of no patch.
const UnknownPatch = math.MaxUint32

// RandomLength is the length of an event's random text: 128 bits, in hexadecimal.
const RandomLength = 32

// A Message is what a client sends after its Hello.
type Message struct {
	Kind Kind
	// Patch is the last patch the client had applied when it made the message.
	Patch uint32
	// Number counts a page's events, or a document's links, from one.
	Number uint32
	// Node is zero for an event about the whole page, whose payload is [channel, value].
	Node uint32
	// Listener says which of the node's listeners the event is for, from zero.
	Listener int
	// Random is set for an event that may be sent again to another session, and is the same there.
	Random string
	// Count is how many events a Lost reports.
	Count uint32
	// Payload is valid JSON, or empty. It shares the storage that was parsed.
	Payload []byte
}

// ErrMalformed is the error for bytes that are no Message. A handler wraps it for a payload that no real client sends.
var ErrMalformed = errors.New("malformed message")

// Parse reads a Message.
func Parse(data []byte) (Message, error) {
	body, opened := bytes.CutPrefix(data, []byte("["))
	body, closed := bytes.CutSuffix(body, []byte("]"))
	if !opened || !closed {
		return Message{}, ErrMalformed
	}
	var numbers [5]uint32
	count, more := 0, true
	for ; more && count < len(numbers); count++ {
		var digits []byte
		digits, body, more = bytes.Cut(body, []byte(","))
		n, ok := parseNumber(digits)
		if !ok {
			return Message{}, ErrMalformed
		}
		numbers[count] = n
	}
	m := Message{Kind: Kind(numbers[0]), Patch: numbers[1]}
	if m.Kind == resendable && more {
		var quoted []byte
		quoted, body, more = bytes.Cut(body, []byte(","))
		if !isRandom(quoted) {
			return Message{}, ErrMalformed
		}
		m.Kind, m.Random = Event, string(quoted[1:1+RandomLength])
	}
	switch {
	case m.Kind == Lost && count == 3:
		m.Count = numbers[2]
	case m.Kind == Confirm && count == 2:
	case (m.Kind == Follow || m.Kind == Abandon) && count == 3:
		m.Number = numbers[2]
	case m.Kind == Repair && count == 3:
		m.Node = numbers[2]
	case m.Kind == Event && count == 5 && numbers[2] > 0 && (!more || json.Valid(body)):
		m.Number, m.Node, m.Listener, m.Payload = numbers[2], numbers[3], int(numbers[4]), body
	default:
		return Message{}, ErrMalformed
	}
	return m, nil
}

func isRandom(quoted []byte) bool {
	return len(quoted) == RandomLength+2 && quoted[0] == '"' && string(bytes.TrimLeft(quoted[1:], "0123456789abcdef")) == `"`
}

func parseNumber(digits []byte) (uint32, bool) {
	var n uint64
	for _, c := range digits {
		if n = n*10 + uint64(c-'0'); c < '0' || c > '9' || n > math.MaxInt32 {
			return 0, false
		}
	}
	return uint32(n), len(digits) > 0
}

// A Reason says why an event had no effect, or not the whole of it.
type Reason string

// The reasons of OpFail. The client adds its own.
const (
	Failed  Reason = "failed"  // its handler returned an error or panicked
	Invalid Reason = "invalid" // what the user entered does not fit; the text is for the user
	Expired Reason = "expired" // its handler had been replaced for too long
	Dropped Reason = "dropped" // its component had been given other props
	Gone    Reason = "gone"    // its element had been removed; only text that it carried matters
)
