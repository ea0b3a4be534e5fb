package longpoll

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// A ticket is what a client shows with each request. Each answer to a poll brings the next.
type ticket struct {
	hub, channel string // the channel's name is a secret
	opened       int64  // in Unix milliseconds
	strays       int64  // how often in a row a channel was short-lived, and the next was opened on another node
	poll         int64
}

func (t ticket) String() string {
	return fmt.Sprintf("%s.%s.%d.%d.%d", t.hub, t.channel, t.opened, t.strays, t.poll)
}

// parseTicket returns the zero ticket for text that is none.
func parseTicket(text string) ticket {
	parts := strings.SplitN(text, ".", 5)
	if len(parts) < 5 {
		return ticket{}
	}
	t := ticket{hub: parts[0], channel: parts[1]}
	for i, number := range []*int64{&t.opened, &t.strays, &t.poll} {
		n, err := strconv.ParseUint(parts[2+i], 10, 62)
		if err != nil {
			return ticket{}
		}
		*number = int64(n)
	}
	return t
}

// A client whose requests are spread over several nodes loses each channel at once. So that it does
// not mount pages without end, it is made to rest, for less time than it would wait for a message.
const (
	shortLife   = time.Minute
	longestRest = 20 * time.Second
	mostStrays  = 10
)

// straysAfter is the count for the channel that a hub opens after this one.
func (t ticket) straysAfter(hub string, now time.Time) int64 {
	switch {
	case now.Sub(time.UnixMilli(t.opened)) > shortLife:
		return 0
	case t.hub != hub:
		return min(t.strays+1, mostStrays)
	}
	return min(t.strays, mostStrays)
}

// rest is how long the client waits before its first poll. A restart or two cost it nothing.
func (t ticket) rest(heartbeat time.Duration) time.Duration {
	beyond := max(t.strays-2, 0)
	return min(time.Duration(beyond*beyond)*time.Second, longestRest, 2*heartbeat)
}
