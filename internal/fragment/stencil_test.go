package fragment

import (
	"math/rand/v2"
	"testing"

	"github.com/wirelet/wirelet/internal/testing/corpus"
)

func TestAStencilWritesWhatTheTreeDoes(t *testing.T) {
	texts := []string{"x", "\nline", `<a href="x">&amp;`, "😀 é", "a\rb"}
	stamped := 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		markup := `<div data-opaque><i title="a">b</i></div><section>` + corpus.NewTree(seed).Step() + "</section>"
		tree, err := new(Parser).Parse(Source{HTML: []byte(markup)}, nil)
		if err != nil {
			t.Fatal(err)
		}
		var changed []byte
		for blank := range tree.shape.sample {
			if random.IntN(3) == 0 {
				changed = appendValue(changed, blank, texts[random.IntN(len(texts))])
			}
		}
		quick := Fragment{shape: tree.shape, values: values(changed)}
		slow := quick
		got, want := writer{Page: &Page{last: 5}, sum: 77}, writer{Page: &Page{last: 5}, sum: 77}
		if !got.stamp(&quick) {
			continue
		}
		stamped++
		if want.nodes(&slow); string(got.out) != string(want.out) || got.sum != want.sum || got.last != want.last || quick != slow {
			t.Fatalf("seed %d:\ngot  %d %s\nwant %d %s", seed, got.sum, got.out, want.sum, want.out)
		}
	}
	if stamped < 50 {
		t.Errorf("only %d shapes had a stencil", stamped)
	}
}
