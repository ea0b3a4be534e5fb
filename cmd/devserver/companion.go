package main

import (
	"bytes"
	"fmt"
	"io"
	"log"
	"path/filepath"
	"strings"
	"sync/atomic"
)

// A companion is a command of the user's that runs beside the app, from the dev server's start to its end.
type companion struct {
	process
	stopping atomic.Bool
}

// startCompanion runs a command line in the current folder. If the command fails, the log says so and the app runs on.
func startCompanion(line string, logger *log.Logger) (*companion, error) {
	c := &companion{process: process{cmd: shell(line)}}
	output := &labelled{to: logger.Writer(), label: filepath.Base(strings.Trim(strings.Fields(line)[0], `"'`)) + " | "}
	c.cmd.Stdout, c.cmd.Stderr = output, output
	// Nothing is written to its input, which stays open: watchers such as Tailwind's and esbuild's end when that does.
	_, err := c.cmd.StdinPipe()
	if err == nil {
		err = c.start()
	}
	if err != nil {
		return nil, fmt.Errorf("-run %q: %w", line, err)
	}
	go func() {
		if <-c.exited; c.stopping.Load() {
			return
		}
		if output.midLine {
			fmt.Fprintln(output)
		}
		switch state := c.cmd.ProcessState; {
		case state.Success():
			logger.Printf("-run %q has finished", line)
		case state.ExitCode() == notFound:
			logger.Printf("-run %q names a program that was not found: install it or give its path, and start the dev server again", line)
		default:
			logger.Printf("-run %q failed (%v), and the app runs on without it: mend it, and start the dev server again", line, state)
		}
	}()
	return c, nil
}

func (c *companion) stop() {
	c.stopping.Store(true)
	c.end()
}

// labelled passes on what is written to it at once, with a label before each line.
type labelled struct {
	to      io.Writer
	label   string
	midLine bool
}

func (l *labelled) Write(p []byte) (int, error) {
	var text []byte
	for line := range bytes.Lines(p) {
		if !l.midLine {
			text = append(text, l.label...)
		}
		text, l.midLine = append(text, line...), !bytes.HasSuffix(line, []byte("\n"))
	}
	_, _ = l.to.Write(text) // a terminal that has gone must not end the command
	return len(p), nil
}
