package upload

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"strings"
	"testing"
	"testing/synctest"
	"time"
	"unsafe"

	"github.com/wirelet/wirelet/internal/wire"
)

// slowly gives its text only after a pause, as a slow link does.
type slowly struct {
	io.Reader
	pause time.Duration
}

func (s *slowly) Read(p []byte) (int, error) {
	time.Sleep(s.pause)
	s.pause = 0
	return s.Reader.Read(p)
}

func TestAPieceMayTakeLongerThanTheServersTimeouts(t *testing.T) {
	const timeout = 300 * time.Millisecond
	for _, http2 := range []bool{false, true} {
		r := newRig(t, Config{})
		server := httptest.NewUnstartedServer(r.handler)
		server.Config.ReadHeaderTimeout, server.Config.ReadTimeout, server.Config.WriteTimeout = time.Minute, timeout, timeout
		if server.EnableHTTP2 = http2; http2 {
			server.StartTLS()
		} else {
			server.Start()
		}
		defer server.Close()
		r.offer("a", 4)
		request, _ := http.NewRequestWithContext(t.Context(), http.MethodPost, server.URL,
			io.MultiReader(strings.NewReader("01"), &slowly{strings.NewReader("23"), 2 * timeout}))
		request.Header = http.Header{
			"Cookie": {r.cookie}, wire.HeaderRequest: {"upload"}, wire.HeaderSession: {r.session}, wire.HeaderUpload: {"a"}, wire.HeaderOffset: {"0"},
		}
		response, err := server.Client().Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if response.Body.Close(); response.StatusCode != http.StatusNoContent {
			t.Errorf("status %d", response.StatusCode)
		}
		r.expect("0123")
	}
}

func TestFilesThatWaitHoldNoDescriptorsOfTheirOwn(t *testing.T) {
	r := newRig(t, Config{MaxFiles: 60})
	before, err := os.ReadDir("/proc/self/fd")
	if err != nil {
		t.Skip("this system does not list descriptors")
	}
	for i := range 60 {
		r.offer(fmt.Sprint(i), 2)
		r.send(fmt.Sprint(i), 0, "x", http.StatusAccepted)
	}
	if after, _ := os.ReadDir("/proc/self/fd"); len(after) > len(before)+1 {
		t.Errorf("descriptors went from %d to %d", len(before), len(after))
	}
}

func TestAMalformedPayloadIsSaidToBeAndIsNotQuoted(t *testing.T) {
	r := newRig(t, Config{})
	long := strings.Repeat("9", 1000)
	for _, err := range []error{
		r.consider(t.Context(), []offer{{ID: long}}),
		r.receiver.giveUp([]byte(`{"status":` + long + `}`)),
		r.receiver.giveUp([]byte(`{"status":99999}`)),
		r.receiver.giveUp([]byte(`[`)),
	} {
		if !errors.Is(err, wire.ErrMalformed) || strings.Contains(err.Error(), "999") {
			t.Errorf("got %.200v", err)
		}
	}
}

func TestFilesThatAreGivenUpAreReportedOnceAMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r := newRig(t, Config{})
		for minute := 1; minute <= 2; minute++ {
			for status := 400; status < 500; status++ {
				r.offer("a", 1)
				r.receiver.giveUp(fmt.Appendf(nil, `{"id":"a","status":%d}`, status))
			}
			time.Sleep(time.Minute)
			if refusals := r.live.Stats().Refusals; len(r.failures) != minute || refusals != int64(100*minute) {
				t.Fatalf("%d reports and %d refusals after minute %d", len(r.failures), refusals, minute)
			}
		}
	})
}

func TestAnswersThatAPageDoesNotReadAreBounded(t *testing.T) {
	r := newRig(t, Config{})
	offers := make([]offer, 10_000)
	for choice := 0; r.live.Stats().Refusals == 0; choice++ {
		for i := range offers {
			offers[i] = offer{ID: fmt.Sprintf("%064d", i), Size: 1e9}
		}
		if r.consider(t.Context(), offers); choice*len(offers)*maxIDBytes > 20e6 {
			t.Fatal("20 MB of answers are waiting")
		}
	}
	if listed := len(r.Get(t.Context())); listed != maxRefused || len(r.failures) > 0 {
		t.Errorf("%d files are listed, with %d reports", listed, len(r.failures))
	}
}

func TestANameDoesNotKeepTheTextThatItWasCutFrom(t *testing.T) {
	long := strings.Repeat("a", 1e6)
	if name := displayName(long); unsafe.StringData(name) == unsafe.StringData(long) {
		t.Error("the name shares its memory")
	}
}
