package cluster

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/wirelet/wirelet/e2e/natstest"
	"github.com/wirelet/wirelet/internal/testing/dbtest"
	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

var (
	stormSubmits = flag.Int("storm.submits", 90, "the least that the storm's writers submit")
	stormFaults  = flag.Int("storm.faults", 8, "how many faults the storm has")
	stormSeed    = flag.Uint64("storm.seed", 1, "decides the storm's faults and their timing")
)

// writerScript writes without pause, connected or not, and goes on after a reload. Before it writes
// in a field it reads what is there, as a person would, and notes that this came back.
const writerScript = `
	const diary = JSON.parse(localStorage.diary ?? '{"submitted": [], "cameBack": []}');
	const forms = () => [...document.forms];
	window.readDiary = () => {
		const onScreen = [...forms().map((form) => form.text.value), ...[...document.querySelectorAll("[data-live-unsent] p")].map((p) => p.textContent)];
		return { submitted: diary.submitted, cameBack: [...diary.cameBack, ...onScreen] };
	};
	setInterval(() => {
		// The parser may pause anywhere, also between a form's tag and its field.
		if (!localStorage.writer || document.readyState === "loading" && !forms()[1]?.text) return;
		const form = forms()[diary.submitted.length % 2], text = [form.id, localStorage.writer, diary.submitted.length].join("-");
		if (form.text.value) diary.cameBack.push(form.text.value);
		diary.submitted.push(text);
		localStorage.diary = JSON.stringify(diary);
		form.text.value = text;
		form.text.dispatchEvent(new Event("input", { bubbles: true }));
		form.requestSubmit();
	}, 130);`

type diary struct{ Submitted, CameBack []string }

// A storm is some nodes over one store, and writers whose connections each lead to one of them.
type storm struct {
	t         *testing.T
	random    *rand.Rand
	data      string
	transport string
	version   int
	nodes     []*process
	writers   []*browser.Page
	routes    []int // the node of each writer
}

func TestEveryTextIsStoredOnceOrComesBackThroughAStorm(t *testing.T) {
	for _, transport := range []string{"sockets", "HTTP"} {
		t.Run(transport, func(t *testing.T) {
			t.Parallel()
			t.Run("one node with bolt", func(t *testing.T) { runStorm(t, filepath.Join(t.TempDir(), "wall.db"), 1, transport) })
			t.Run("two nodes with NATS", func(t *testing.T) { runStorm(t, natstest.Start(t).URL, 2, transport) })
		})
	}
}

func runStorm(t *testing.T, data string, nodes int, transport string) {
	s := &storm{t: t, random: rand.New(rand.NewPCG(*stormSeed, uint64(nodes))), data: data, transport: transport, version: 1}
	for range nodes {
		s.nodes = append(s.nodes, s.startNode())
	}
	for i := range 3 {
		page := browser.OpenURL(t, s.nodes[i%nodes].url, browser.BeforeLoad(writerScript),
			browser.Latency(time.Duration(i)*60*time.Millisecond), browser.Timeout(time.Minute))
		page.AllowErrors("WebSocket", "net::ERR_", "dynamically imported")
		s.writers, s.routes = append(s.writers, page), append(s.routes, i%nodes)
	}
	for i, page := range s.writers {
		page.Eval(fmt.Sprintf(`localStorage.writer = "%d"`, i), nil)
	}
	faults := []func(){s.cut, func() { s.replace(syscall.SIGTERM) }, func() { s.replace(syscall.SIGKILL) }, s.deploy}
	for n := range *stormFaults {
		if n%len(faults) == 0 {
			s.random.Shuffle(len(faults), func(i, j int) { faults[i], faults[j] = faults[j], faults[i] })
		}
		s.pause(1200)
		faults[n%len(faults)]()
	}
	for _, page := range s.writers {
		for submitted := 0; submitted*len(s.writers) < *stormSubmits; s.pause(200) {
			page.Eval(`readDiary().submitted.length`, &submitted)
		}
		page.Eval(`delete localStorage.writer`, nil)
	}
	s.check()
}

// pause lets the writers write. It spreads the faults over time, and no outcome depends on its length.
func (s *storm) pause(mostMilliseconds int) {
	time.Sleep(time.Duration(s.random.IntN(mostMilliseconds)) * time.Millisecond)
}

func (s *storm) startNode() *process {
	cmd := exec.Command(os.Args[0])
	cmd.Env = append(os.Environ(), "STORM_DATA="+s.data, "STORM_TRANSPORT="+s.transport, "STORM_VERSION="+strconv.Itoa(s.version), "GORACE=atexit_sleep_ms=0")
	_, err := cmd.StdinPipe()
	dbtest.Must(s.t, err)
	return startProcess(s.t, cmd)
}

func (s *storm) cut() {
	page := s.writers[s.random.IntN(len(s.writers))]
	page.Stall() // first the link loses what it carries, and then it breaks
	s.pause(400)
	page.Cut()
	s.pause(400)
	page.Resume()
}

func (s *storm) replace(signal syscall.Signal) { s.replaceNode(s.random.IntN(len(s.nodes)), signal) }

// replaceNode ends a node and starts another. Meanwhile its writers go to the next node, if there is one.
func (s *storm) replaceNode(node int, signal syscall.Signal) {
	s.route(node, (node+1)%len(s.nodes))
	old := s.nodes[node].cmd
	dbtest.Must(s.t, old.Process.Signal(signal))
	if err := old.Wait(); signal == syscall.SIGTERM && err != nil {
		s.t.Errorf("a node did not stop cleanly: %v", err)
	}
	s.nodes[node] = s.startNode()
	s.route(node, node)
}

func (s *storm) route(from, to int) {
	for i, page := range s.writers {
		if s.routes[i] == from {
			s.routes[i] = to
			page.Reroute(s.nodes[to].url)
		}
	}
}

// deploy replaces each node by one of a new version. A reload needs a server, so it waits for them all.
func (s *storm) deploy() {
	s.version++
	signal := []syscall.Signal{syscall.SIGTERM, syscall.SIGKILL}[s.random.IntN(2)]
	for node := range s.nodes {
		s.replaceNode(node, signal)
	}
	for _, page := range s.writers {
		page.Wait(fmt.Sprintf(`$("h1").textContent === "%d" && document.documentElement.dataset.live === "connected"`, s.version))
	}
}

func (s *storm) check() {
	var submitted, cameBack, stored []string
	for _, page := range s.writers {
		var d diary
		page.Wait(`document.documentElement.dataset.live === "connected" && !$("[data-pending]")`)
		page.Eval(`readDiary()`, &d)
		submitted, cameBack = append(submitted, d.Submitted...), append(cameBack, d.CameBack...)
	}
	for _, node := range s.nodes {
		node.kill() // what counts is what a new process finds
	}
	response, err := http.Get(s.startNode().url + "/texts")
	dbtest.Must(s.t, err)
	defer response.Body.Close()
	dbtest.Must(s.t, json.NewDecoder(response.Body).Decode(&stored))

	times, outcomes := map[string]int{}, map[string]int{}
	for _, text := range stored {
		times[text]++
	}
	for _, text := range submitted {
		form, _, _ := strings.Cut(text, "-")
		back := slices.Contains(cameBack, text)
		if times[text] > 1 || times[text] == 0 && !back || form == "resent" && (back || times[text] == 0) {
			s.t.Errorf("%s is stored %d times; it came back: %v", text, times[text], back)
		}
		outcomes[fmt.Sprintf("%s, stored %d, came back %v", form, times[text], back)]++
	}
	if outcomes["plain, stored 0, came back true"] == 0 {
		s.t.Error("no fault met an event, so the storm proves nothing")
	}
	s.t.Logf("%d submits through %d faults: %v", len(submitted), *stormFaults, outcomes)
}
