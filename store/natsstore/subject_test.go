package natsstore

import (
	"regexp"
	"strings"
	"testing"
)

func TestTheKeyLayoutIsKept(t *testing.T) {
	b := &backend{prefix: "$KV.app."}
	if got := b.subject("collection/todos é", ""); got != "$KV.app.1.collection/todos=20=C3=A9.=" {
		t.Error(got)
	}
	for _, foreign := range []string{"$KV.app.other", "$KV.app.2.a.b", "$KV.app.1.a.b.c", "$KV.app.1.a.=6", "$KV.app.1.a.=61"} {
		if _, _, ok := b.address(foreign); ok {
			t.Errorf("%s was taken for ours", foreign)
		}
	}
}

func TestOpenExplainsAMistakeWithoutShowingThePassword(t *testing.T) {
	for url, says := range map[string]string{"": "no URL", "nats://user:secret@127.0.0.1:port": "does not parse"} {
		if _, err := Open(t.Context(), url, Config{}); err == nil || !strings.Contains(err.Error(), says) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%q: %v", url, err)
		}
	}
}

func FuzzSubject(f *testing.F) {
	f.Add("a.b", "=3D *>\xff")
	b, valid := &backend{prefix: "$KV.app."}, regexp.MustCompile(`^\$KV\.app\.1\.[-/=\w]+\.[-/=\w]+$`)
	f.Fuzz(func(t *testing.T, collection, key string) {
		subject := b.subject(collection, key)
		if c, k, ok := b.address(subject); !ok || c != collection || k != key || !valid.MatchString(subject) {
			t.Fatalf("%q, %q became %q and then %q, %q", collection, key, subject, c, k)
		}
		b.address(b.prefix + layout + key)
	})
}
