package main

import (
	"os/exec"
	"time"
)

// stopGrace is how long a process may take to shut down before it is killed.
const stopGrace = 2 * time.Second

// A process is a command that takes along whatever it started when it ends, and ends when the dev server does.
type process struct {
	cmd    *exec.Cmd
	exited chan struct{} // after which cmd.ProcessState tells how it ended
}

func (p *process) start() error {
	// A child may hold its output open after it has ended.
	p.cmd.WaitDelay, p.exited = 200*time.Millisecond, make(chan struct{})
	isolate(p.cmd)
	if err := p.cmd.Start(); err != nil {
		return err
	}
	release := tether(p.cmd.Process)
	go func() {
		_ = p.cmd.Wait() // ProcessState has it
		kill(p.cmd.Process)
		release()
		close(p.exited)
	}()
	return nil
}

// end asks the process to end, and kills it if it does not.
func (p *process) end() {
	select {
	case <-p.exited:
		return
	default:
		interrupt(p.cmd.Process)
	}
	select {
	case <-p.exited:
	case <-time.After(stopGrace):
		kill(p.cmd.Process)
		<-p.exited
	}
}
