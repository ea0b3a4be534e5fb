package main

import (
	"net/http/httptest"
	"testing"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/server"
)

func connectTo(t *testing.T, name string) func(string) client.Client {
	s := httptest.NewServer(server.New(name))
	t.Cleanup(s.Close)
	return func(target string) client.Client { return client.Connect(name, s.Listener.Addr().String(), target) }
}

func TestEveryOperationMeetsItsTargetInBytes(t *testing.T) {
	connect := connectTo(t, server.Wirelet)
	for _, target := range byteTargets {
		if got := bytesOf(target.operation, connect); got == 0 || got > target.limit {
			t.Errorf("%s: %d bytes, want at most %d", target.operation, got, target.limit)
		}
	}
}

func TestCreateMeetsItsTargetOnTheWire(t *testing.T) {
	s := httptest.NewServer(server.New(server.Wirelet))
	defer s.Close()
	got := bytesOf("create", func(target string) client.Client { return client.ConnectCompressed(s.Listener.Addr().String(), target) })
	if got == 0 || got > compressedCreateTarget {
		t.Errorf("%d bytes, want at most %d", got, compressedCreateTarget)
	}
}

func TestThePeersAnswerRightly(t *testing.T) {
	for _, name := range names[2:] {
		connect := connectTo(t, name)
		for _, operation := range []string{"counter", "swap"} {
			if bytesOf(operation, connect) == 0 { // it has checked the answer
				t.Errorf("%s sent nothing for %s", name, operation)
			}
		}
	}
}

func TestTheClientStaysSmall(t *testing.T) {
	files, most := clientSizes()
	if got := files["plain.js"].gzipped; got == 0 || got > 7<<10 {
		t.Errorf("a plain page loads %d bytes", got)
	}
	if got := todoMVC(files).gzipped; got > 12000 {
		t.Errorf("TodoMVC loads %d bytes", got)
	}
	if most.gzipped > 30<<10 {
		t.Errorf("every production module together is %d bytes: %v", most.gzipped, files)
	}
}
