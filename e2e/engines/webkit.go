package engines

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"time"

	"github.com/wirelet/wirelet/internal/testing/driver"
)

// WebKit is a [driver.Engine] for WebKitGTK, over classic WebDriver.
type WebKit struct{}

// A webkitUser is a WebDriver session, with a browser, a screen and a proxy of its own.
type webkitUser struct {
	workspace *workspace
	proxy     *proxy
	client    http.Client
	address   string // of the server, and then of the session
	front     *webkitTab
	clicked   image.Point // where the last click was
}

// NewUser starts a browser.
func (WebKit) NewUser() (driver.User, error) {
	workspace, err := newWorkspace("webkit")
	if err != nil {
		return nil, err
	}
	u := &webkitUser{workspace: workspace, proxy: newProxy(), client: http.Client{Transport: new(http.Transport)}}
	if err := u.start(); err != nil {
		u.Close()
		return nil, fmt.Errorf("start WebKit (on Debian, it needs apt-get install webkit2gtk-driver xvfb): %w", err)
	}
	return u, nil
}

func (u *webkitUser) Close() error {
	u.workspace.close()
	u.proxy.close()
	u.client.CloseIdleConnections()
	return nil
}

// With no window manager, the focus is in the window under the screen's own pointer, which stays in the
// middle. So windows go to the bottom right quarter, with the corner of their toolbar under that pointer.
const (
	screenWidth, screenHeight = 3840, 2400
	windowLeft, windowTop     = screenWidth/2 - 1, screenHeight/2 - 1
)

// gtkSettings make clicks on one pixel a double click however busy the machine is, and all others single.
const gtkSettings = `[Settings]
gtk-double-click-distance=1
gtk-double-click-time=60000
gtk-cursor-blink=false
`

func findMiniBrowser() (string, error) {
	for _, pattern := range []string{"/usr/lib/*/webkit*gtk-*/MiniBrowser", "/usr/lib*/webkit*gtk-*/MiniBrowser"} {
		if found, _ := filepath.Glob(pattern); len(found) > 0 {
			return found[0], nil
		}
	}
	return "", errors.New("found no MiniBrowser")
}

func (u *webkitUser) start() error {
	program, err := findMiniBrowser()
	if err != nil {
		return err
	}
	folder := filepath.Join(u.workspace.dir, ".config", "gtk-3.0")
	if err := errors.Join(os.MkdirAll(folder, 0o700), os.WriteFile(filepath.Join(folder, "settings.ini"), []byte(gtkSettings), 0o600)); err != nil {
		return err
	}
	screen := exec.Command("Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", fmt.Sprintf("%dx%dx24", screenWidth, screenHeight))
	display, err := u.workspace.startUntil(screen, func(line string) bool {
		_, err := strconv.Atoi(line)
		return err == nil
	})
	if err != nil {
		return err
	}
	if err := u.startServer(display); err != nil {
		return err
	}
	var session struct{ SessionID string }
	err = u.call(patience, http.MethodPost, "/session", object{"capabilities": object{"alwaysMatch": object{
		"pageLoadStrategy":         "none",
		"unhandledPromptBehavior":  "ignore",
		"proxy":                    object{"proxyType": "manual", "httpProxy": u.proxy.address(), "sslProxy": u.proxy.address()},
		"webkitgtk:browserOptions": object{"binary": program, "args": []string{"--automation"}},
	}}}, &session)
	u.address += "/session/" + session.SessionID
	return err
}

// startServer starts WebKitWebDriver, which can neither choose its port nor say when it listens.
func (u *webkitUser) startServer(display string) error {
	free, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	free.Close()
	u.address = "http://" + free.Addr().String()
	server := exec.Command("WebKitWebDriver", "--host=127.0.0.1", fmt.Sprint("--port=", free.Addr().(*net.TCPAddr).Port))
	// There is no desktop to ask for accessibility or settings, and no graphics card to draw with. Screenshots need compositing.
	server.Env = []string{"DISPLAY=:" + display, "NO_AT_BRIDGE=1", "WEBKIT_SKIA_ENABLE_CPU_RENDERING=1",
		"GSETTINGS_BACKEND=memory", "DBUS_SESSION_BUS_ADDRESS=disabled:"}
	if err := u.workspace.start(server); err != nil {
		return err
	}
	return until(func() error { return u.call(patience, http.MethodGet, "/status", nil, nil) })
}

// until repeats an attempt until it succeeds, or patience ends.
func until(attempt func() error) error {
	for deadline := time.Now().Add(patience); ; time.Sleep(10 * time.Millisecond) {
		if err := attempt(); err == nil || time.Now().After(deadline) {
			return err
		}
	}
}

// A webdriverError is a command's refusal.
type webdriverError struct {
	Code    string `json:"error"`
	Message string
}

func (e webdriverError) Error() string { return e.Code + ": " + e.Message }

// call sends a command, and decodes its value unless result is nil.
func (u *webkitUser) call(timeout time.Duration, method, path string, params object, result any) error {
	var body bytes.Buffer
	if params != nil {
		if err := json.NewEncoder(&body).Encode(params); err != nil {
			return err
		}
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, method, u.address+path, &body)
	if err != nil {
		return err
	}
	response, err := u.client.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	var answer struct{ Value json.RawMessage }
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	if response.StatusCode != http.StatusOK {
		var refusal webdriverError
		_ = json.Unmarshal(answer.Value, &refusal) // it is a refusal whatever it says
		return fmt.Errorf("%s: %w", path, refusal)
	}
	if result == nil {
		return nil
	}
	return json.Unmarshal(answer.Value, result)
}
