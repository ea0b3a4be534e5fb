package cluster

import (
	"context"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/boltstore"
	"github.com/wirelet/wirelet/store/natsstore"
)

// serveStorm is one node of a wall that everyone writes on: through a form with Resend, and through a plain one.
func serveStorm(data, version string) error {
	open := func() (*store.DB, error) { return boltstore.Open(data) }
	if strings.HasPrefix(data, "nats:") {
		open = func() (*store.DB, error) { return natsstore.Open(context.Background(), data, unhurried) }
	}
	db, err := open()
	if err != nil {
		return err
	}
	defer db.Close()
	texts := store.NewCollection[string](db, "texts")
	// Each write takes a while before and after it is stored, so that faults find events at every stage.
	add := func(ctx context.Context, id, text string) error {
		time.Sleep(10 * time.Millisecond)
		defer time.Sleep(10 * time.Millisecond)
		if err := texts.Add(ctx, id, text); !errors.Is(err, store.ErrExists) {
			return err
		}
		return nil
	}
	resent := func(ctx context.Context, form struct{ Text string }) error { return add(ctx, on.ID(ctx), form.Text) }
	plain := func(ctx context.Context, form struct{ Text string }) error { return add(ctx, rand.Text(), form.Text) }
	page := scene.Document("Wall", "", scene.Component(func(ctx context.Context) scene.View {
		ticks := store.New(0)
		component.Every(ctx, 100*time.Millisecond, func(ctx context.Context) error {
			ticks.Set(ctx, ticks.Peek()+1)
			return nil
		})
		return func(ctx context.Context) templ.Component {
			all := texts.Get(ctx)
			return scene.HTML(`<h1>%v</h1>%v<p>%v texts: %v</p><form id="resent" %v><input name="text"></form><form id="plain" %v><input name="text"></form>`,
				version, scene.If(ticks.Get(ctx)%2 == 1, `<hr>`), len(all), all[max(0, len(all)-5):],
				on.Submit(ctx, resent, on.Reset(), on.Resend()), on.Submit(ctx, plain, on.Reset()))
		}
	}))

	live := livewire.New(livewire.Config{Secret: []byte(strings.Repeat("s", 32)), DB: db, Version: version})
	mux := http.NewServeMux()
	mounted := live.Mount(templ.Handler(page))
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, r *http.Request) {
		if os.Getenv("STORM_TRANSPORT") == "HTTP" {
			r.Header.Del("Upgrade") // as a proxy would
		}
		mounted.ServeHTTP(w, r)
	})
	mux.HandleFunc("/texts", func(w http.ResponseWriter, r *http.Request) { json.NewEncoder(w).Encode(texts.Get(r.Context())) })
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	fmt.Printf("http://%s\n", listener.Addr())
	return live.Serve(ctx, &http.Server{Handler: mux}, listener, 30*time.Second)
}
