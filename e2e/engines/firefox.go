package engines

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// preferences keep Firefox on loopback: it resolves no name, and asks no service of its own.
// The last ones spare it processes and work that no test would use. Its list of earlier entries in a field would also swallow an Escape.
const preferences = `
user_pref("network.dns.disabled", true);
user_pref("network.trr.mode", 5);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
user_pref("dom.push.connection.enabled", false);
user_pref("app.normandy.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
user_pref("browser.newtab.preload", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("browser.startup.page", 0);
user_pref("browser.pagethumbnails.capturing_disabled", true);
user_pref("browser.sessionstore.interval", 3600000);
user_pref("browser.translations.enable", false);
user_pref("browser.urlbar.quicksuggest.enabled", false);
user_pref("browser.ml.enable", false);
user_pref("datareporting.healthreport.uploadEnabled", false);
user_pref("telemetry.fog.test.localhost_port", -1);
user_pref("places.history.enabled", false);
user_pref("reader.parse-on-load.enabled", false);
user_pref("browser.formfill.enable", false);
user_pref("signon.rememberSignons", false);
user_pref("extensions.formautofill.addresses.enabled", false);
user_pref("extensions.formautofill.creditCards.enabled", false);
user_pref("ui.caretBlinkTime", 0);
`

// Firefox is a [driver.Engine] over WebDriver BiDi. A browser is slow to start, so it serves one user after another.
type Firefox struct {
	mu   sync.Mutex
	idle []*firefoxProcess
}

type firefoxProcess struct {
	*bidi
	workspace *workspace
}

func findFirefox() (string, error) {
	for _, name := range []string{"firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox"} {
		if program, err := exec.LookPath(name); err == nil {
			return program, nil
		}
	}
	return "", errors.New("found no Firefox: install it (on Debian, apt-get install firefox-esr)")
}

func (p *firefoxProcess) start() error {
	program, err := findFirefox()
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(p.workspace.dir, "user.js"), []byte(preferences), 0o600); err != nil {
		return err
	}
	cmd := exec.Command(program, "--headless", "--no-remote", "--profile", p.workspace.dir, "--remote-debugging-port", "0")
	cmd.Env = []string{"MOZ_CRASHREPORTER_DISABLE=1"}
	const prefix = "WebDriver BiDi listening on "
	line, err := p.workspace.startUntil(cmd, func(line string) bool { return strings.HasPrefix(line, prefix) })
	if err != nil {
		return err
	}
	if p.bidi, err = dialBiDi(strings.TrimPrefix(line, prefix) + "/session"); err != nil {
		return err
	}
	prompts := object{"default": "ignore", "beforeUnload": "ignore"}
	if err := p.call(patience, "session.new", object{"capabilities": object{"alwaysMatch": object{"unhandledPromptBehavior": prompts}}}, nil); err != nil {
		return err
	}
	events := []string{"log.entryAdded", "browsingContext.userPromptOpened", "browsingContext.contextCreated"}
	return p.call(patience, "session.subscribe", object{"events": events}, nil)
}

// take returns a browser that has no user.
func (f *Firefox) take() (*firefoxProcess, error) {
	f.mu.Lock()
	if last := len(f.idle) - 1; last >= 0 {
		defer f.mu.Unlock()
		process := f.idle[last]
		f.idle = f.idle[:last]
		return process, nil
	}
	f.mu.Unlock()
	workspace, err := newWorkspace("firefox")
	if err != nil {
		return nil, err
	}
	process := &firefoxProcess{workspace: workspace}
	if err := process.start(); err != nil {
		workspace.close()
		return nil, fmt.Errorf("start Firefox: %w", err)
	}
	return process, nil
}

// A firefoxUser is a user context.
type firefoxUser struct {
	engine  *Firefox
	process *firefoxProcess
	id      string
	front   *firefoxTab
	tabs    sync.Map // from the id of a tab, or of a frame in it, to its *firefoxTab
}

// NewUser starts a browser unless one is idle.
func (f *Firefox) NewUser() (driver.User, error) {
	process, err := f.take()
	if err != nil {
		return nil, err
	}
	var created struct{ UserContext string }
	if err := process.call(patience, "browser.createUserContext", object{}, &created); err != nil {
		process.workspace.close()
		return nil, err
	}
	u := &firefoxUser{engine: f, process: process, id: created.UserContext}
	process.listen(u.hear)
	return u, nil
}

func (u *firefoxUser) Close() error {
	if err := u.process.call(patience, "browser.removeUserContext", object{"userContext": u.id}, nil); err != nil {
		u.process.workspace.close()
		return err
	}
	u.engine.mu.Lock()
	defer u.engine.mu.Unlock()
	u.engine.idle = append(u.engine.idle, u.process)
	return nil
}

func (u *firefoxUser) tab(id string) *firefoxTab {
	found, _ := u.tabs.Load(id)
	tab, _ := found.(*firefoxTab)
	return tab
}

func (u *firefoxUser) hear(method string, params json.RawMessage) {
	var event struct {
		Context, Parent, Message, Type, Level, Text string
		Source                                      struct{ Context string }
	}
	if json.Unmarshal(params, &event) != nil {
		return
	}
	switch method {
	case "browsingContext.contextCreated":
		if tab := u.tab(event.Parent); tab != nil {
			u.tabs.Store(event.Context, tab)
		}
	case "browsingContext.userPromptOpened":
		if tab := u.tab(event.Context); tab != nil {
			answered := make(chan struct{})
			tab.answered.Store(&answered)
			go func() {
				defer close(answered)
				// This fails only when the tab has closed, and the dialog with it.
				_ = u.process.call(patience, "browsingContext.handleUserPrompt",
					object{"context": event.Context, "accept": tab.setup.Dialog(event.Message)}, nil)
			}()
		}
	case "log.entryAdded":
		if tab := u.tab(event.Source.Context); tab != nil {
			tab.setup.Log(firefoxEntry(event.Level, event.Text))
		}
	}
}

// firefoxEntry puts a line of the console as Chromium would.
func firefoxEntry(level, text string) driver.Entry {
	// Firefox calls it an error even when the page itself closes a socket that has not opened, or is left.
	broken := strings.HasPrefix(text, "The connection to ws:") || strings.Contains(text, "establish a connection to the server at ws:")
	if broken || level == "warn" {
		level = "warning"
	}
	if rest, found := strings.CutPrefix(text, "Content-Security-Policy:"); found {
		text = "Content Security Policy:" + rest
	}
	return driver.Entry{Level: level, Text: text, Broken: broken}
}
