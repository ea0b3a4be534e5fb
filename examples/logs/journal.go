package main

import (
	"context"
	"fmt"

	"github.com/a-h/templ"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/virtual"
	"github.com/wirelet/wirelet/store"
)

// A journal is a log whose lines are made from their numbers.
type journal struct{ length *store.Value[int] }

func newJournal(length int) *journal { return &journal{store.New(length)} }

func (j *journal) grow(ctx context.Context) { j.length.Update(ctx, func(n int) int { return n + 1 }) }

type line struct {
	number        int
	level, detail string
}

func (l line) key() int { return l.number }

// errorEvery is how far apart the errors are.
const errorEvery = 17

func lineAt(number int) line {
	if number%errorEvery == 0 {
		return line{number, "error", fmt.Sprintf("order %d was not saved\n  the database took more than 2 s\n  it is tried again", number/errorEvery)}
	}
	return line{number, "info", fmt.Sprintf("GET /orders/%d took %d ms", number*7919%10_000, 2+number*31%90)}
}

func (j *journal) lines(ctx context.Context, offset, limit int) (lines []line, total int, err error) {
	total = j.length.Get(ctx)
	for i := offset; i < min(offset+limit, total); i++ {
		lines = append(lines, lineAt(i+1))
	}
	return lines, total, nil
}

// summary renders once for each new line, however many pages show it.
var summary = component.New("log-summary", func(_ context.Context, j *journal) (templ.Component, error) {
	return j.summaryView(), nil
}, component.Shared())

type reader struct{ lines *virtual.List[line] }

var logReader = component.New("log-reader", func(ctx context.Context, j *journal) (templ.Component, error) {
	lines, err := virtual.New(ctx, j.lines, virtual.FromEnd())
	return reader{lines}.view(), err
})

type place struct {
	Line int `form:"line"`
}

func (r reader) goTo(ctx context.Context, to place) error { return r.lines.ScrollTo(ctx, to.Line-1) }

func (r reader) goToEnd(ctx context.Context) error { return r.lines.ScrollTo(ctx, r.lines.Total(ctx)) }
