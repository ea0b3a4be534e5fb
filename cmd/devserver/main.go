// Command devserver runs a Wirelet app while you edit it.
//
//	devserver [-addr host:port] [-app host:port] [-run command] [package] [-- app arguments]
//	devserver new DIR
//
// It watches the app's module, generates its templates, builds and restarts it, and proxies to it.
// Open pages follow each edit, and show what went wrong when one breaks the app.
// docs/reference/devserver.md is its manual.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"time"
)

const usage = `Usage:
  devserver [-addr host:port] [-app host:port] [-run command] [package] [-- app arguments]
        Run the package (default "."), and keep its pages up to date as you edit.
  devserver new DIR
        Write a small app to start from.

Flags:
  -addr host:port
        Where to listen. The default is localhost:3000, or the next free port.
  -app host:port
        Where the app listens. The default is a free port, passed to it in PORT.
  -run command
        A command line to run beside the app, such as Tailwind's watcher. It may be repeated.
`

// options is the command line.
type options struct {
	addr, app string
	target    string
	appArgs   []string
	commands  []string
}

// A usageError is a mistake in the command line.
type usageError struct{ error }

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A closed pipe on the terminal's side must not end this process before it has ended the app.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	go followGoRun(stop)
	switch err := run(ctx, os.Args[1:]); {
	case errors.Is(err, flag.ErrHelp):
		fmt.Print(usage)
	case errors.As(err, new(usageError)):
		fmt.Fprintf(os.Stderr, "devserver: %v\n\n%s", err, usage)
		os.Exit(2)
	case err != nil:
		fmt.Fprintln(os.Stderr, "devserver:", err)
		os.Exit(1)
	}
}

// followGoRun calls stop when the go command that started this program ends. "go run" dies of a
// SIGTERM without passing it on, which would leave the dev server and the app running.
func followGoRun(stop func()) {
	if self, err := os.Executable(); err != nil || !builtByGoRun(self) {
		return
	}
	for parent := os.Getppid(); os.Getppid() == parent; {
		time.Sleep(250 * time.Millisecond)
	}
	stop()
}

// builtByGoRun reports whether a program lies where "go run" puts one: in its work folder the first
// time, and after that in the build cache, which may be anywhere.
func builtByGoRun(program string) bool {
	return regexp.MustCompile(`/(go-build\d+/b\d+/exe|[0-9a-f]{64}-d)/[^/]+$`).MatchString(filepath.ToSlash(program))
}

func run(ctx context.Context, args []string) error {
	if len(args) > 0 && args[0] == "new" {
		if len(args) != 2 || strings.HasPrefix(args[1], "-") {
			return usageError{errors.New("new takes one folder")}
		}
		return scaffold(ctx, args[1], os.Stdout)
	}
	opts, err := parseOptions(args)
	if err != nil {
		return err
	}
	return serve(ctx, opts)
}

func parseOptions(args []string) (options, error) {
	opts := options{target: "."}
	if i := slices.Index(args, "--"); i >= 0 {
		args, opts.appArgs = args[:i], args[i+1:]
	}
	flags := flag.NewFlagSet("devserver", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.StringVar(&opts.addr, "addr", "", "")
	flags.StringVar(&opts.app, "app", "", "")
	flags.Func("run", "", func(line string) error {
		if strings.TrimSpace(line) == "" {
			return errors.New("give a command line, in quotes")
		}
		opts.commands = append(opts.commands, line)
		return nil
	})
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return opts, err
	} else if err != nil {
		return opts, usageError{err}
	}
	if flags.NArg() > 1 {
		return opts, usageError{fmt.Errorf("unexpected %q: flags go before the package, a command for -run in quotes, and the app's arguments after --", flags.Arg(1))}
	}
	if flags.NArg() == 1 {
		opts.target = flags.Arg(0)
	}
	for _, address := range []string{opts.addr, opts.app} {
		if _, _, err := net.SplitHostPort(address); address != "" && err != nil {
			return opts, usageError{fmt.Errorf("%q is not a host:port, like localhost:3000", address)}
		}
	}
	if strings.HasSuffix(opts.app, ":0") {
		return opts, usageError{errors.New("-app needs the app's real port: leave it out to have a free one chosen")}
	}
	return opts, nil
}

func serve(ctx context.Context, opts options) error {
	logger := log.New(os.Stdout, "devserver ", log.Ltime)
	project, err := openProject(ctx, opts.target)
	if err != nil {
		return err
	}
	defer os.RemoveAll(project.scratch)

	listener, err := listen(opts.addr, logger)
	if err != nil {
		return err
	}
	status := newStatus()
	host, _, _ := net.SplitHostPort(opts.addr)
	server := &http.Server{Handler: newProxy(status, host), ReadHeaderTimeout: time.Minute}
	defer server.Close()
	ctx, fail := context.WithCancelCause(ctx)
	defer fail(nil)
	go func() { fail(server.Serve(listener)) }()

	if host == "" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	logger.Printf("serving http://%s", net.JoinHostPort(host, strconv.Itoa(listener.Addr().(*net.TCPAddr).Port)))
	for _, line := range opts.commands {
		c, err := startCompanion(line, logger)
		if err != nil {
			return err
		}
		defer c.stop()
	}
	if err := develop(ctx, project, opts, status, logger); err != nil {
		return err
	}
	if err := context.Cause(ctx); errors.As(err, new(*net.OpError)) {
		return err
	}
	return nil
}

// listen takes the address it was given, or else the first free port from 3000 on.
func listen(addr string, logger *log.Logger) (net.Listener, error) {
	if addr != "" {
		listener, err := net.Listen("tcp", addr)
		if err != nil {
			return nil, fmt.Errorf("%w: choose another address with -addr", err)
		}
		return listener, nil
	}
	const first, last = 3000, 3019
	for port := first; ; port++ {
		listener, err := net.Listen("tcp", "localhost:"+strconv.Itoa(port))
		if err == nil {
			if port != first {
				logger.Printf("port %d is in use, so this is on %d", first, port)
			}
			return listener, nil
		}
		if port == last {
			return nil, fmt.Errorf("no free port from %d to %d (%w): choose an address with -addr", first, last, err)
		}
	}
}
