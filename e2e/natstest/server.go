// Package natstest runs real NATS servers, with JetStream, inside a test. They
// listen on loopback alone and stop when the test ends.
package natstest

import (
	"fmt"
	"net"
	"net/url"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

const patience = time.Minute

// A Server is one nats-server.
type Server struct {
	// URL stays the same across restarts.
	URL string

	t       testing.TB
	options *server.Options
	running *server.Server
}

// Start runs a single server.
func Start(t testing.TB) *Server { return start(t, &server.Options{}) }

// StartNamed runs a single server that gives its clients a cluster's name, as a
// leaf node does.
func StartNamed(t testing.TB) *Server {
	return start(t, &server.Options{Cluster: server.ClusterOpts{Name: "alone"}})
}

// StartCluster runs three servers, and returns once they have a leader.
func StartCluster(t testing.TB) []*Server {
	t.Helper()
	// Each server needs a route before it starts, so one port must be known ahead.
	reserved := listen(t)
	seed := reserved.Addr().(*net.TCPAddr)
	_ = reserved.Close()
	servers := make([]*Server, 3)
	for i, port := range []int{seed.Port, server.RANDOM_PORT, server.RANDOM_PORT} {
		servers[i] = start(t, &server.Options{
			ServerName: fmt.Sprint("server-", i),
			Cluster:    server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: port},
			Routes:     []*url.URL{{Scheme: "nats", Host: seed.String()}},
		})
	}
	for never := time.Now().Add(patience); time.Now().Before(never); time.Sleep(10 * time.Millisecond) {
		for _, s := range servers {
			if len(s.running.JetStreamClusterPeers()) == len(servers) {
				return servers
			}
		}
	}
	t.Fatal("the NATS cluster chose no leader")
	return nil
}

func start(t testing.TB, options *server.Options) *Server {
	t.Helper()
	options.Host, options.Port = "127.0.0.1", server.RANDOM_PORT
	options.JetStream, options.StoreDir = true, t.TempDir()
	options.NoLog, options.NoSigs = true, true
	s := &Server{t: t, options: options}
	t.Cleanup(s.Stop)
	s.Restart()
	s.URL, options.Port = s.running.ClientURL(), s.running.Addr().(*net.TCPAddr).Port
	return s
}

// Stop shuts the server down, if it is running.
func (s *Server) Stop() {
	if s.running != nil {
		s.running.Shutdown()
		s.running.WaitForShutdown()
		s.running = nil
	}
}

// Restart runs the server again, on the same port and with the same data.
func (s *Server) Restart() {
	s.t.Helper()
	s.Stop()
	running, err := server.NewServer(s.options.Clone())
	if err != nil {
		s.t.Fatal(err)
	}
	s.running = running
	running.Start()
	if !running.ReadyForConnections(patience) {
		s.t.Fatal("the NATS server did not start")
	}
}

// Wipe stops the server and makes it forget its data.
func (s *Server) Wipe() {
	s.Stop()
	s.options.StoreDir = s.t.TempDir()
	s.t.Cleanup(s.Stop) // before that directory goes
}

// Leads reports whether the server is the leader of a key-value bucket.
func (s *Server) Leads(bucket string) bool {
	return s.running != nil && s.running.JetStreamIsStreamLeader(server.DEFAULT_GLOBAL_ACCOUNT, "KV_"+bucket)
}

func listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}
