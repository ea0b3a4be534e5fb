package cluster

import (
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/e2e/natstest"
	"github.com/wirelet/wirelet/e2e/scenarios/scene"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
	"github.com/wirelet/wirelet/store"
	"github.com/wirelet/wirelet/store/natsstore"
)

// TestMain lets the test binary be a node of the app.
func TestMain(m *testing.M) {
	if nats := os.Getenv("NODE_NATS"); nats != "" {
		go func() { io.Copy(io.Discard, os.Stdin); os.Exit(0) }() // it never outlives the test
		fmt.Fprintln(os.Stderr, serveNode(nats, os.Getenv("NODE_ADDR")))
		os.Exit(1)
	}
	if data := os.Getenv("STORM_DATA"); data != "" {
		go func() { io.Copy(io.Discard, os.Stdin); os.Exit(0) }()
		if err := serveStorm(data, os.Getenv("STORM_VERSION")); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(1)
		}
		return
	}
	m.Run()
}

func serveNode(nats, addr string) error {
	db, err := natsstore.Open(context.Background(), nats, unhurried)
	if err != nil {
		return err
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	total := store.NewDurable(db, "total", 0)
	page := scene.Document("Total", "", scene.Component(func(ctx context.Context) scene.View {
		own, text := store.New(0), store.New("")
		component.Keep(ctx, "own", own)
		add := func(ctx context.Context) error {
			err := total.Update(ctx, func(n int) (int, error) { return n + 1, nil })
			if err == nil {
				own.Set(ctx, own.Peek()+1)
			}
			return err
		}
		return func(ctx context.Context) templ.Component {
			return scene.HTML(`<h1>%v</h1><button %v>%v</button><p>%v</p><input %v><output>%v</output>`,
				os.Getpid(), on.Click(ctx, add), total.Get(ctx), own.Get(ctx), on.Bind(ctx, text), text.Get(ctx))
		}
	}))
	live := livewire.New(livewire.Config{Secret: []byte(strings.Repeat("s", 32)), DB: db})
	http.Handle("/app/", http.StripPrefix("/app", live.Mount(templ.Handler(page))))
	fmt.Printf("http://%s\n", listener.Addr())
	return http.Serve(listener, nil)
}

func startNode(t *testing.T, nats, addr string) *process {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "NODE_NATS="+nats, "NODE_ADDR="+addr)
	_, err := cmd.StdinPipe()
	dbtest.Must(t, err)
	return startProcess(t, cmd)
}

// startNginx runs the configuration of docs/guides/deploy.md, with only its addresses changed, and the replacements of edits made.
func startNginx(t *testing.T, nodes []*process, edits ...string) (url string) {
	manual, err := os.ReadFile("../../docs/guides/deploy.md")
	dbtest.Must(t, err)
	free, err := net.Listen("tcp", "127.0.0.1:0")
	dbtest.Must(t, err)
	addr, dir := free.Addr().String(), t.TempDir()
	config := "daemon off; master_process off; pid nginx.pid; error_log error.log;\nevents {}\nhttp {\naccess_log off;\n"
	for _, kind := range []string{"client_body", "proxy", "fastcgi", "uwsgi", "scgi"} {
		config += kind + "_temp_path " + kind + ";\n"
	}
	shown := string(regexp.MustCompile("(?s)```nginx\n(.*?)```").FindSubmatch(manual)[1])
	for from, to := range map[string]string{"127.0.0.1:8081 ": nodes[0].host() + " ", "127.0.0.1:8082 ": nodes[1].host() + " ", "127.0.0.1:8080;": addr + ";"} {
		if !strings.Contains(shown, from) {
			t.Fatalf("the manual's configuration has no %s", from)
		}
		shown = strings.Replace(shown, from, to, 1)
	}
	for edit := range slices.Chunk(edits, 2) {
		pattern := regexp.MustCompile(edit[0])
		if !pattern.MatchString(shown) {
			t.Fatalf("the manual's configuration has no %s", pattern)
		}
		shown = pattern.ReplaceAllLiteralString(shown, edit[1])
	}
	dbtest.Must(t, os.WriteFile(filepath.Join(dir, "nginx.conf"), []byte(config+shown+"}\n"), 0o600))
	program, err := exec.LookPath("nginx")
	if err != nil {
		program = "/usr/sbin/nginx"
	}
	cmd := exec.Command(program, "-p", dir, "-c", "nginx.conf", "-e", "stderr")
	cmd.Stderr = os.Stderr
	free.Close()
	dbtest.Must(t, cmd.Start())
	t.Cleanup((&process{cmd: cmd}).kill)
	dbtest.Await(t, "nginx listens", func() bool {
		conn, err := net.Dial("tcp", addr)
		return err == nil && conn.Close() == nil
	})
	return "http://" + addr
}

func TestTwoNodesBehindNginxAddUpAndSurviveEachOthersDeath(t *testing.T) {
	t.Parallel()
	nats := natstest.Start(t).URL
	nodes := []*process{startNode(t, nats, "127.0.0.1:0"), startNode(t, nats, "127.0.0.1:0")}
	pid := func(node int) string { return strconv.Itoa(nodes[node].cmd.Process.Pid) }
	url := startNginx(t, nodes) + "/app/"
	first := browser.OpenURL(t, url)
	second := first.OpenUser("/app/")
	pages := []*browser.Page{first, second}
	dbtest.Await(t, "the pages are on different nodes", func() bool {
		if first.Text("h1") != second.Text("h1") {
			return true
		}
		second.Cut()
		second.Resume()
		return false
	})
	const burst = 50
	clickAway := func() {
		for _, page := range pages {
			page.Eval(fmt.Sprintf(`for (let i = 0; i < %d; i++) $("button").click()`, burst), nil)
		}
	}
	number := func(page *browser.Page, selector string) int {
		n, err := strconv.Atoi(page.Text(selector))
		dbtest.Must(t, err)
		return n
	}
	clickAway()
	for _, page := range pages {
		page.ExpectText("button", strconv.Itoa(2*burst))
		page.ExpectText("p", strconv.Itoa(burst))
		page.AllowErrors("WebSocket", "502")
	}

	typed, unsure := "", 0
	for victim := range nodes {
		if !slices.ContainsFunc(pages, func(page *browser.Page) bool { return page.Text("h1") == pid(victim) }) {
			t.Fatalf("node %d has no page", victim)
		}
		for _, page := range pages {
			page.Type("input", "before ")
		}
		before := number(first, "p") + number(second, "p")
		clickAway()
		nodes[victim].kill()
		// Each node gets a turn. The one that lives may have only just come back.
		for range nodes {
			response, err := http.Get(url)
			dbtest.Must(t, err)
			if response.Body.Close(); response.StatusCode != http.StatusOK {
				t.Fatalf("with node %d alive, nginx answers %s", 1-victim, response.Status)
			}
		}
		typed += "before after "
		for _, page := range pages {
			page.Type("input", "after ")
		}
		for _, page := range pages {
			page.ExpectText("h1", pid(1-victim))
			page.ExpectValue("input", typed)
			page.ExpectText("output", strings.TrimSpace(typed))
		}
		// A page's own count is what was acknowledged to it. More may have been stored, but no click twice.
		acknowledged := number(first, "p") + number(second, "p")
		if acknowledged < before {
			t.Fatalf("the kept counts fell from %d to %d", before, acknowledged)
		}
		unsure += 2*burst - (acknowledged - before)
		visitor := first.OpenUser("/app/")
		total := number(visitor, "button")
		if visitor.Close(); total < acknowledged || total > acknowledged+unsure {
			t.Fatalf("the total is %d, with %d acknowledged and %d more sent", total, acknowledged, unsure)
		}
		nodes[victim] = startNode(t, nats, nodes[victim].host())
	}
}

func TestPagesAreLiveBehindNginxWithNoUpgradeLines(t *testing.T) {
	t.Parallel()
	nats := natstest.Start(t).URL
	nodes := []*process{startNode(t, nats, "127.0.0.1:0"), startNode(t, nats, "127.0.0.1:0")}
	url := startNginx(t, nodes, `proxy_set_header +(Upgrade|Connection) [^;]*;`, "", `upstream \w+ \{`, "upstream app { ip_hash;")
	first := browser.OpenURL(t, url+"/app/")
	pages := []*browser.Page{first, first.OpenUser("/app/")}
	for _, page := range pages {
		page.AllowErrors("WebSocket")
		page.Eval(`for (let i = 0; i < 50; i++) $("button").click()`, nil)
		page.Type("input", "no socket")
	}
	for _, page := range pages {
		page.ExpectText("button", "100")
		page.ExpectText("p", "50")
		page.ExpectText("output", "no socket")
		page.Wait(`performance.getEntriesByType("resource").some((entry) => entry.responseStatus === 202)`)
	}
}
