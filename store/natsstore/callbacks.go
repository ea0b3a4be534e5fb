package natsstore

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/nats-io/nats.go"
)

// containPanics is the last of the options. The client calls the app's callbacks
// on goroutines of its own, where a panic would end the process.
func containPanics(o *nats.Options) error {
	for _, handler := range []*nats.ConnHandler{
		&o.ConnectedCB, &o.ReconnectedCB, &o.ClosedCB, &o.DiscoveredServersCB, &o.LameDuckModeHandler, &o.DisconnectedCB,
	} {
		if f := *handler; f != nil {
			*handler = func(c *nats.Conn) { defer catch(nil); f(c) }
		}
	}
	for _, handler := range []*nats.ConnErrHandler{&o.DisconnectedErrCB, &o.ReconnectErrCB} {
		if f := *handler; f != nil {
			*handler = func(c *nats.Conn, err error) { defer catch(nil); f(c, err) }
		}
	}
	if f := o.AsyncErrorCB; f != nil {
		o.AsyncErrorCB = func(c *nats.Conn, s *nats.Subscription, err error) { defer catch(nil); f(c, s, err) }
	}

	// After a panic in one of these, the client goes on to its next try at connecting.
	if f := o.CustomReconnectDelayCB; f != nil {
		o.CustomReconnectDelayCB = func(tries int) time.Duration {
			delay := silence
			func() { defer catch(nil); delay = f(tries) }()
			return delay
		}
	}
	if f := o.ReconnectToServerCB; f != nil {
		o.ReconnectToServerCB = func(pool []nats.Server, info nats.ServerInfo) (*nats.Server, time.Duration) {
			defer catch(nil)
			return f(pool, info)
		}
	}
	if f := o.TokenHandler; f != nil {
		o.TokenHandler = func() string { defer catch(nil); return f() }
	}
	if f := o.UserInfo; f != nil {
		o.UserInfo = func() (string, string) { defer catch(nil); return f() }
	}
	if f := o.SignatureCB; f != nil {
		o.SignatureCB = func(nonce []byte) (_ []byte, err error) { defer catch(&err); return f(nonce) }
	}
	o.UserJWT = contained[string](o.UserJWT)
	o.TLSCertCB = contained[tls.Certificate](o.TLSCertCB)
	o.RootCAsCB = contained[*x509.CertPool](o.RootCAsCB)
	o.WebSocketConnectionHeadersHandler = contained[http.Header](o.WebSocketConnectionHeadersHandler)
	return nil
}

func contained[T any](f func() (T, error)) func() (T, error) {
	if f == nil {
		return nil
	}
	return func() (_ T, err error) { defer catch(&err); return f() }
}

// catch logs a panic, and puts it in err unless that is nil.
func catch(err *error) {
	if p := recover(); p != nil {
		failure := fmt.Errorf("natsstore: panic in a callback of Config.Options: %v", p)
		slog.Error(failure.Error(), "stack", string(debug.Stack()))
		if err != nil {
			*err = failure
		}
	}
}
