package browser

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/chromedp/chromedp"
)

// chrome starts the browser that all tests share. It is never closed: it is driven through a pipe,
// and ends when the test binary's end of that pipe does, however the binary exits.
var chrome = sync.OnceValues(func() (context.Context, error) {
	program, err := findChrome()
	if err != nil {
		return nil, err
	}
	profile, err := os.MkdirTemp("", "wirelet-chrome-")
	if err != nil {
		return nil, err
	}
	removeAtExit(profile)

	// chromedp adds --no-sandbox for root, and for nobody else.
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(program),
		chromedp.UserDataDir(profile),
		chromedp.DisableGPU,
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		// The address bar's pop-ups are pages too, and would cost every new window a process.
		chromedp.Flag("disable-features", "Translate,MediaRouter,OptimizationHints,AutofillServerCommunication,"+
			"WebUIOmniboxPopup,WebUIOmniboxAimPopup,InitialWebUI,WebUIReloadButton"),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1"),
	)
	if runtime.GOOS == "linux" {
		options = append(options, chromedp.Env("TMPDIR="+profile))
	}
	allocator, _ := chromedp.NewExecAllocator(context.Background(), options...)
	// chromedp logs the events it does not know, and a browser newer than it sends some.
	ctx, _ := chromedp.NewContext(allocator, chromedp.WithErrorf(func(string, ...any) {}))
	if err := chromedp.Do(ctx); err != nil {
		return nil, fmt.Errorf("start %s: %w", program, err)
	}
	return ctx, nil
})

func findChrome() (string, error) {
	if name := os.Getenv("WIRELET_CHROME"); name != "" {
		program, err := exec.LookPath(name)
		if err != nil {
			return "", fmt.Errorf("WIRELET_CHROME: %w", err)
		}
		return program, nil
	}
	names := []string{
		"chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
		"/Applications/Chromium.app/Contents/MacOS/Chromium",
		"/opt/google/chrome/chrome", "/snap/bin/chromium",
	}
	for _, variable := range []string{"ProgramFiles", "ProgramFiles(x86)", "LocalAppData"} {
		if dir := os.Getenv(variable); dir != "" {
			names = append(names,
				filepath.Join(dir, `Google\Chrome\Application\chrome.exe`),
				filepath.Join(dir, `Chromium\Application\chrome.exe`))
		}
	}
	for _, name := range names {
		if program, err := exec.LookPath(name); err == nil {
			return program, nil
		}
	}
	return "", errors.New("found no Chrome or Chromium: install one (on Debian, apt-get install chromium), or name it in WIRELET_CHROME")
}

// lifeline keeps the pipe to removeAtExit's shell from being collected, and so closed.
var lifeline io.Closer //nolint:unused // being assigned is its job

// removeAtExit removes dir after this process has ended. A library gets no say in how a test binary
// exits, so a shell waits for the end of a pipe. Where there is no shell, dir stays in the temporary folder.
func removeAtExit(dir string) {
	cmd := exec.Command("sh", "-c", `trap '' INT TERM HUP; read _; rm -rf "$0"; sleep 1; rm -rf "$0"`, dir)
	if pipe, err := cmd.StdinPipe(); err == nil && cmd.Start() == nil {
		lifeline = pipe
	}
}
