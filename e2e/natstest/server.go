// Package natstest runs real NATS servers, with JetStream, inside a test. They
// listen on loopback alone and stop when the test ends.
package natstest

import (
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

// StartConfigured runs a single server with settings in the form of a configuration file.
func StartConfigured(t testing.TB, settings string) *Server {
	t.Helper()
	options := new(server.Options)
	if err := options.ProcessConfigString(settings); err != nil {
		t.Fatal(err)
	}
	return start(t, options)
}

// StartHubAndLeaf runs a server, and a leaf node that uses that server's JetStream.
func StartHubAndLeaf(t testing.TB) (hub, leaf *Server) {
	t.Helper()
	address := freeAddress(t)
	shared := map[string]string{server.DEFAULT_GLOBAL_ACCOUNT: ""} // lets JetStream's requests cross the link
	hub = start(t, &server.Options{ServerName: "hub", JsAccDefaultDomain: shared, LeafNode: server.LeafNodeOpts{Host: "127.0.0.1", Port: address.Port}})
	leaf = start(t, &server.Options{ServerName: "leaf", JsAccDefaultDomain: shared, LeafNode: server.LeafNodeOpts{
		Remotes: []*server.RemoteLeafOpts{{URLs: []*url.URL{{Scheme: "nats", Host: address.String()}}}},
	}})
	for never := time.Now().Add(patience); hub.LeafLink() == 0; time.Sleep(10 * time.Millisecond) {
		if time.Now().After(never) {
			t.Fatal("the leaf node did not connect")
		}
	}
	return hub, leaf
}

// StartPartOfCluster runs two servers of three, and returns once they have a
// leader. Calling third runs the last.
func StartPartOfCluster(t testing.TB) (two []*Server, third func() *Server) {
	t.Helper()
	// Each server needs a route before it starts, so one port must be known ahead.
	seed := freeAddress(t)
	member := func(name string, port int) *Server {
		return start(t, &server.Options{
			ServerName: name,
			Cluster:    server.ClusterOpts{Name: "test", Host: "127.0.0.1", Port: port},
			Routes:     []*url.URL{{Scheme: "nats", Host: seed.String()}},
		})
	}
	two = []*Server{member("server-0", seed.Port), member("server-1", server.RANDOM_PORT)}
	awaitLeader(t, two)
	return two, func() *Server { return member("server-2", server.RANDOM_PORT) }
}

// StartCluster runs three servers, and returns once they have a leader.
func StartCluster(t testing.TB) []*Server {
	t.Helper()
	servers, third := StartPartOfCluster(t)
	servers = append(servers, third())
	awaitLeader(t, servers)
	return servers
}

func awaitLeader(t testing.TB, servers []*Server) {
	t.Helper()
	for never := time.Now().Add(patience); time.Now().Before(never); time.Sleep(10 * time.Millisecond) {
		for _, s := range servers {
			if len(s.running.JetStreamClusterPeers()) == len(servers) {
				return
			}
		}
	}
	t.Fatal("the NATS cluster chose no leader")
}

func start(t testing.TB, options *server.Options) *Server {
	t.Helper()
	options.Host, options.Port = "127.0.0.1", server.RANDOM_PORT
	options.JetStream, options.StoreDir = len(options.LeafNode.Remotes) == 0, t.TempDir()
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

// SlowConsumers counts the clients that the server has dropped for falling behind.
func (s *Server) SlowConsumers() int64 { return s.running.NumSlowConsumers() }

// LeafLink identifies the present connection to a leaf node, and is 0 with none.
func (s *Server) LeafLink() uint64 {
	if links, err := s.running.Leafz(nil); err == nil && len(links.Leafs) > 0 {
		return links.Leafs[0].ID
	}
	return 0
}

func freeAddress(t testing.TB) *net.TCPAddr {
	reserved := listen(t)
	defer reserved.Close()
	return reserved.Addr().(*net.TCPAddr)
}

func listen(t testing.TB) net.Listener {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	return listener
}
