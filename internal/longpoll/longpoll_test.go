package longpoll

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

func FuzzTicket(f *testing.F) {
	f.Add("HUB.CHANNEL.1700000000000.3.12")
	f.Add("....")
	f.Fuzz(func(t *testing.T, text string) {
		parsed := parseTicket(text)
		if again := parseTicket(parsed.String()); again != parsed {
			t.Errorf("%+v became %+v", parsed, again)
		}
		next := ticket{strays: parsed.straysAfter("HUB", time.UnixMilli(1700000000000))}
		if rest := next.rest(time.Hour); rest < 0 || rest > longestRest {
			t.Errorf("a rest of %v", rest)
		}
	})
}

func FuzzLines(f *testing.F) {
	f.Add("1\n[0,1]\n" + strings.Repeat("x", 40))
	f.Add("\n")
	f.Fuzz(func(t *testing.T, body string) {
		const limit = 50
		r, lines := bufio.NewReaderSize(strings.NewReader(body), 16), strings.Split(body, "\n")
		for i, want := range lines {
			line, more, err := readLine(r, limit)
			if len(want) > limit && err != nil {
				return
			}
			if string(line) != want || len(line) > limit || more != (i < len(lines)-1) || err != nil {
				t.Fatalf("line %d is %q, %v, %v", i, line, more, err)
			}
		}
	})
}

func TestLinesAreCompressedApart(t *testing.T) {
	const secret = "Q7JX2MZK4VNB6TWP3HDL5RCY"
	size := func(guess string) int {
		lines := [][]byte{[]byte(secret), []byte(strings.Repeat("-", wire.CompressFrom) + guess), nil, []byte("[]")}
		packed := gzipApart(lines)
		r, err := gzip.NewReader(bytes.NewReader(packed))
		if err != nil {
			t.Fatal(err)
		}
		if plain, err := io.ReadAll(r); err != nil || !bytes.Equal(plain, bytes.Join(lines, []byte("\n"))) {
			t.Fatalf("it unpacks to %q, %v", plain, err)
		}
		return len(packed)
	}
	if right, wrong := size(secret), size("YCR5LDH3PWT6BNV4KZM2XJ7Q"); right != wrong || right > wire.CompressFrom/10 {
		t.Errorf("a right guess takes %d bytes, and a wrong one %d", right, wrong)
	}
}
