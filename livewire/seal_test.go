package livewire

import (
	"bytes"
	"context"
	"encoding/base64"
	"os"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/store"
)

var (
	oldSecret, newSecret = bytes.Repeat([]byte("o"), 32), bytes.Repeat([]byte("n"), 32)
	ann                  = credentials{digest("identity", "ann")}
)

func keepCount(ctx context.Context, count *store.Value[int]) error {
	component.Keep(ctx, "count", count)
	return nil
}

func TestKeptStateIsRestoredOnlyWhileItIsGood(t *testing.T) {
	alike := Config{Secret: oldSecret}
	for name, c := range map[string]struct {
		next   Config
		change func(*client)
		want   string
	}{
		"another node":   {alike, func(*client) {}, "1"},
		"rotated":        {Config{Secret: newSecret, OldSecrets: [][]byte{oldSecret}}, func(*client) {}, "1"},
		"another secret": {Config{Secret: newSecret}, func(*client) {}, "0"},
		"six days":       {alike, func(*client) { time.Sleep(6 * 24 * time.Hour) }, "1"},
		"expired":        {alike, func(*client) { time.Sleep(7 * 24 * time.Hour) }, "0"},
		"another owner":  {alike, func(c *client) { c.header, c.hello.Owner = []string{"Cookie", "user=bob"}, "" }, "0"},
		"tampered":       {alike, func(c *client) { c.hello.Kept = c.hello.Kept[:len(c.hello.Kept)-4] }, "0"},
		"misfit": {alike, func(c *client) {
			c.setup = func(ctx context.Context, count *store.Value[int]) error {
				text := store.New("seven")
				component.Keep(ctx, "count", text)
				count.Set(ctx, len(text.Peek()))
				return nil
			}
		}, "5"},
	} {
		t.Run(name, func(t *testing.T) {
			bubble(t, alike, func(a *app) {
				a.setup = keepCount
				page := a.open("Cookie", "user=ann")
				page.poke("")
				page.cut()
				page.app = newApp(a.T, c.next)
				page.setup = keepCount
				c.change(page)
				page.expectWelcome(true)
				page.expect("button", c.want)
			})
		})
	}
}

// The sample was sealed at the start of synctest's clock.
func TestTheStoredSampleOfTheSealedFormatOpensAndNoChangeOfItDoes(t *testing.T) {
	sample, err := os.ReadFile("testdata/sealed_version1.txt")
	same(t, "reading", err, nil)
	synctest.Test(t, func(t *testing.T) {
		s, text := sealer{oldSecret}, string(bytes.TrimSpace(sample))
		data, _ := s.open(engine.SealKept, ann, text)
		same(t, "content", string(data), `{"x-counter/count":7}`)
		_, opened := s.open(engine.SealCookie, ann, text)
		same(t, "for another purpose", opened, false)
		raw, _ := base64.RawURLEncoding.DecodeString(text)
		for i := range raw {
			raw[i] ^= 1
			_, opened := s.open(engine.SealKept, ann, base64.RawURLEncoding.EncodeToString(raw))
			same(t, "with a bit flipped", opened, false)
			raw[i] ^= 1
		}
	})
}

func FuzzOnlyWhatWasSealedOpens(f *testing.F) {
	f.Add(sealer{newSecret}.seal(engine.SealKept, ann, []byte("{}")))
	f.Add("AQ")
	f.Fuzz(func(t *testing.T, text string) {
		s := sealer{oldSecret}
		_, opened := s.open(engine.SealKept, ann, text)
		same(t, "opened", opened, false)
		data, _ := s.open(engine.SealKept, ann, s.seal(engine.SealKept, ann, []byte(text)))
		same(t, "round trip", string(data), text)
	})
}
