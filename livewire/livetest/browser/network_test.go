package browser_test

import (
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// live stands in for a Wirelet page: it keeps data-live and data-busy, and each click is answered with name.
func live(name string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		if !websocket.IsWebSocketUpgrade(r) {
			html(`<button>go</button>`+logged+`<script>
			const state = document.documentElement.dataset;
			let socket, waiting = 0;
			state.live = "connecting";
			(function connect() {
				socket = new WebSocket("/");
				socket.onopen = () => { state.live = "connected"; for (let i = 0; i < waiting; i++) socket.send("") };
				socket.onclose = () => { state.live = "disconnected"; setTimeout(connect, 20) };
				socket.onmessage = (e) => { log(e.data); if (!--waiting) delete state.busy };
			})();
			onclick = () => { waiting++; state.busy = ""; if (state.live === "connected") socket.send("") };
			</script>`)(w, r)
			return
		}
		socket, err := new(websocket.Upgrader).Upgrade(w, r, nil)
		if err != nil {
			return
		}
		defer socket.Close()
		for {
			if _, _, err := socket.ReadMessage(); err != nil {
				return
			}
			socket.WriteMessage(websocket.TextMessage, []byte(name))
		}
	}
}

func TestReadersWaitForTheServer(t *testing.T) {
	p := browser.Open(t, live("a"), "/", browser.Latency(200*time.Millisecond))
	start := time.Now()
	p.Click("button")
	if got := p.Count("li"); got != 1 || time.Since(start) < 200*time.Millisecond {
		t.Errorf("%d answers after %v", got, time.Since(start))
	}
}

func TestAHeldPageCanBeUsedBeforeItConnects(t *testing.T) {
	p := browser.Open(t, live("a"), "/", browser.HoldSocket())
	p.Click("button")
	p.Click("button")
	p.ExpectAttribute("html", "data-live", "connecting")
	p.Resume()
	if got := p.Count("li"); got != 2 {
		t.Errorf("%d answers", got)
	}
}

func TestACutIsOneUsersAndItsErrorsAreExpected(t *testing.T) {
	first, second := httptest.NewServer(live("first")), httptest.NewServer(live("second"))
	t.Cleanup(first.Close)
	t.Cleanup(second.Close)
	p := browser.OpenURL(t, first.URL)
	other := p.NewUser("/")

	p.Cut()
	p.Click("button")
	p.Wait(`fetch("/").then(() => false, () => true)`)
	other.Click("button")
	other.ExpectTexts("li", "first")
	p.ExpectCount("li", 0)
	p.Reroute(second.URL)
	p.Resume()
	p.ExpectTexts("li", "second")

	p.Stall()
	p.Click("button")
	p.Wait(`fetch("/", {signal: AbortSignal.timeout(200)}).then(() => false, () => true)`)
	p.ExpectAttribute("html", "data-live", "connected")
	p.Resume()
	p.ExpectTexts("li", "second", "second")
}

func TestOtherHostsAreOutOfReach(t *testing.T) {
	p := browser.Open(t, html(""), "/")
	p.AllowErrors("ERR_NAME_NOT_RESOLVED")
	// Left to itself, Chrome resolves both names to this test's own server.
	var reached []bool
	p.Eval(`Promise.all(["localhost", "other.localhost"].map((host) =>
		fetch("http://" + host + ":" + location.port, {mode: "no-cors"}).then(() => true, () => false)))`, &reached)
	if !reached[0] || reached[1] {
		t.Errorf("reached localhost: %v, another host: %v", reached[0], reached[1])
	}
}
