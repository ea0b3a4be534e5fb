package client

import (
	"maps"
	"slices"
	"testing"

	"github.com/wirelet/wirelet/internal/wire"
)

func TestEveryCommandIsHandledOrIgnoredForAReason(t *testing.T) {
	for _, command := range wire.Commands {
		switch handled, reason := handlers[command] != nil, ignored[command]; {
		case !handled && reason == "":
			t.Errorf("%s is unknown: add it to handlers, or to ignored with the reason", command)
		case handled && reason != "":
			t.Errorf("%s is in both handlers and ignored", command)
		}
	}
	for _, command := range slices.AppendSeq(slices.Collect(maps.Keys(handlers)), maps.Keys(ignored)) {
		if !slices.Contains(wire.Commands, command) {
			t.Errorf("%s is not in wire.Commands", command)
		}
	}
}
