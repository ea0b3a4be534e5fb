package connection

import (
	"flag"
	"log"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

var transport = flag.String("transport", "socket", "socket, or http for a network that refuses websockets")

func TestMain(m *testing.M) {
	if flag.Parse(); *transport != "socket" && *transport != "http" {
		log.Fatalf("-transport is socket or http, not %q", *transport)
	}
	driver.NoSockets = *transport == "http"
	m.Run()
}
