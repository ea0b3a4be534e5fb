// Package serve is how the examples listen, and stop cleanly.
package serve

import (
	"cmp"
	"context"
	"flag"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/wirelet/wirelet/livewire"
)

// AddrFlag defines -addr. Its default has the port in PORT, which the dev server sets.
func AddrFlag() *string {
	return flag.String("addr", "localhost:"+cmp.Or(os.Getenv("PORT"), "8080"), "the `host:port` to listen on")
}

// UntilInterrupted prints the app's URL and serves it, with a readiness check at /ready.
// At Ctrl-C or SIGTERM it lets requests and events finish, and sends the pages on to the next server.
func UntilInterrupted(addr string, handler http.Handler, live *livewire.Server) error {
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return fmt.Errorf("%w: choose another address with -addr", err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	host, _, _ := net.SplitHostPort(addr)
	_, port, _ := net.SplitHostPort(listener.Addr().String())
	fmt.Printf("http://%s\n", net.JoinHostPort(cmp.Or(host, "localhost"), port))

	mux := http.NewServeMux()
	mux.Handle("GET /ready", live.Ready())
	mux.Handle("/", handler)
	return live.Serve(ctx, &http.Server{Handler: mux, ReadHeaderTimeout: 10 * time.Second}, listener, 10*time.Second)
}
