package timer

import "time"

// A Pace lets things happen at a steady rate, with bursts. The zero Pace is ready. It belongs to one goroutine at a time.
type Pace struct{ next time.Time }

// Wait returns how long it is until one more may happen. If that is zero, it counts one as happening now.
func (p *Pace) Wait(now time.Time, interval time.Duration, burst int) time.Duration {
	if p.next.Before(now) {
		p.next = now
	}
	if early := p.next.Sub(now) - interval*time.Duration(burst-1); early > 0 {
		return early
	}
	p.next = p.next.Add(interval)
	return 0
}
