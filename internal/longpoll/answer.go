package longpoll

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/crc32"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/wirelet/wirelet/internal/wire"
)

// answer writes a line each for the next ticket, any rest in milliseconds, and every message.
func answer(w http.ResponseWriter, r *http.Request, next ticket, rest time.Duration, messages [][]byte) {
	head := []byte(next.String() + "\n")
	if rest > 0 {
		head = strconv.AppendInt(head, max(rest.Milliseconds(), 1), 10)
	}
	lines, header := append([][]byte{head}, messages...), w.Header()
	var body []byte
	// Middleware that has set an encoding applies it.
	if slices.ContainsFunc(messages, isLarge) && header.Get("Content-Encoding") == "" && strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		header.Set("Content-Encoding", "gzip")
		body = gzipApart(lines)
	} else {
		body = bytes.Join(lines, []byte("\n"))
	}
	remember(w, r)
	header.Set("Content-Type", "text/plain; charset=utf-8")
	header.Set("X-Content-Type-Options", "nosniff")
	_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(requestTime)) // not every writer has deadlines
	w.WriteHeader(http.StatusAccepted)
	_, _ = w.Write(body) // if the client has gone, it connects again
}

func isLarge(message []byte) bool { return len(message) >= wire.CompressFrom }

var compressors = sync.Pool{New: func() any {
	w, _ := flate.NewWriter(nil, flate.BestSpeed) // the level is a good one
	return w
}}

// gzipApart joins lines into one gzip stream, in which each large one is compressed by itself, as
// on a socket. So the size of a user's text tells nothing of the ticket, or of another message.
func gzipApart(lines [][]byte) []byte {
	out := bytes.NewBufferString("\x1f\x8b\x08\x00\x00\x00\x00\x00\x00\xff")
	var sum, size uint32
	add := func(text []byte, last byte) {
		sum, size = crc32.Update(sum, crc32.IEEETable, text), size+uint32(len(text))
		if !isLarge(text) { // a stored block
			out.Write(binary.LittleEndian.AppendUint16(binary.LittleEndian.AppendUint16([]byte{last}, uint16(len(text))), ^uint16(len(text))))
			out.Write(text)
			return
		}
		compressor := compressors.Get().(*flate.Writer)
		defer compressors.Put(compressor)
		compressor.Reset(out)
		_, _ = compressor.Write(text) // a Buffer takes everything
		_ = compressor.Flush()
	}
	for i, line := range lines {
		if i > 0 {
			add([]byte("\n"), 0)
		}
		add(line, 0)
	}
	add(nil, 1)
	return binary.LittleEndian.AppendUint32(binary.LittleEndian.AppendUint32(out.Bytes(), sum), size)
}
