package dbtest

import (
	"log"
	"log/slog"
	"strings"
	"sync"
	"testing"
)

// CaptureLog takes over the default logger until the test ends, and returns a
// function that gives all that it has had. The test must not be parallel.
func CaptureLog(t testing.TB) (logged func() string) {
	lines, logger, output, flags := new(Log), slog.Default(), log.Writer(), log.Flags()
	t.Cleanup(func() {
		slog.SetDefault(logger)
		log.SetOutput(output)
		log.SetFlags(flags)
	})
	slog.SetDefault(slog.New(slog.NewTextHandler(lines, nil)))
	return lines.String
}

// A Log keeps what is written to it, from any goroutine.
type Log struct {
	mu   sync.Mutex
	text strings.Builder
}

func (l *Log) Write(line []byte) (int, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.Write(line)
}

// String is all that has been written.
func (l *Log) String() string {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.text.String()
}
