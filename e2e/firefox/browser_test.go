//go:build firefox

package firefox

import (
	"bufio"
	"cmp"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
)

// preferences keep Firefox on loopback: it resolves no name, and asks no service of its own.
const preferences = `
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("dom.push.connection.enabled", false);
user_pref("app.normandy.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
`

const patience = time.Minute

type object = map[string]any

// A browser is a Firefox with one tab.
type browser struct {
	socket *websocket.Conn
	tab    string
	sent   int
	errors []string // from the console
}

// startPrinting starts a program that ends with the test, and returns the rest of
// the first line of its output that has the prefix.
func startPrinting(t *testing.T, cmd *exec.Cmd, prefix string) string {
	t.Helper()
	output, input, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	cmd.Stdout, cmd.Stderr = input, input
	err = cmd.Start()
	input.Close()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		_ = cmd.Process.Kill() // it may have ended already
		_ = cmd.Wait()
		output.Close()
	})
	defer time.AfterFunc(patience, func() { output.Close() }).Stop()
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if rest, found := strings.CutPrefix(lines.Text(), prefix); found {
			go io.Copy(io.Discard, output) // it ends when the pipe is closed
			return rest
		}
		said = append(said, lines.Text())
	}
	t.Fatalf("%s never printed %q:\n%s", cmd.Path, prefix, strings.Join(said, "\n"))
	return ""
}

func launch(t *testing.T) *browser {
	t.Helper()
	esr, _ := exec.LookPath("firefox-esr")
	profile := t.TempDir()
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(preferences), 0o600); err != nil {
		t.Fatal(err)
	}
	cmd := exec.Command(cmp.Or(esr, "firefox"), "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0")
	cmd.Env = append(os.Environ(), "HOME="+profile, "MOZ_CRASHREPORTER_DISABLE=1")
	address := startPrinting(t, cmd, "WebDriver BiDi listening on ")
	socket, response, err := websocket.DefaultDialer.Dial(address+"/session", nil)
	if err != nil {
		t.Fatal(err)
	}
	response.Body.Close()
	b := &browser{socket: socket}
	b.call(t, "session.new", object{"capabilities": object{}}, nil)
	t.Cleanup(func() {
		// Firefox's other processes write to the profile until it has closed them.
		_ = socket.WriteJSON(object{"id": 0, "method": "browser.close", "params": object{}})
		defer time.AfterFunc(patience, func() { _ = cmd.Process.Kill() }).Stop()
		_ = cmd.Wait()
		socket.Close()
	})
	b.call(t, "session.subscribe", object{"events": []string{"log.entryAdded"}}, nil)
	var created struct{ Context string }
	b.call(t, "browsingContext.create", object{"type": "tab"}, &created)
	b.tab = created.Context
	return b
}

// call sends a command, and decodes its result unless result is nil.
func (b *browser) call(t *testing.T, method string, params object, result any) {
	t.Helper()
	b.sent++
	if err := b.socket.WriteJSON(object{"id": b.sent, "method": method, "params": params}); err != nil {
		t.Fatal(err)
	}
	for {
		var message struct {
			ID             int
			Error, Message string
			Result         json.RawMessage
			Params         struct{ Level, Text string }
		}
		if err := cmp.Or(b.socket.SetReadDeadline(time.Now().Add(patience)), b.socket.ReadJSON(&message)); err != nil {
			t.Fatalf("%s: %v", method, err)
		}
		if message.Params.Level == "error" {
			b.errors = append(b.errors, message.Params.Text)
		}
		if message.ID != b.sent {
			continue
		}
		if message.Error != "" {
			t.Fatalf("%s: %s: %s", method, message.Error, message.Message)
		}
		if result != nil {
			if err := json.Unmarshal(message.Result, result); err != nil {
				t.Fatalf("%s: %v", method, err)
			}
		}
		return
	}
}
