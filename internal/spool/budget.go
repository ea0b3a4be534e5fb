package spool

import (
	"math"
	"slices"
	"sync"
	"time"
)

const (
	// Without a limit, a budget is defaultBytes, or defaultPages times what one list of files may hold if that is more.
	defaultBytes, defaultPages = 1e9, 4
	// leastBytes is what even an empty file counts as, so that their number is bounded too.
	leastBytes = 4 << 10
	// StalledAfter is how long a connected page may send nothing, and still keep its room for unfinished files.
	StalledAfter = 3 * time.Minute
)

// A Budget shares a number of bytes among the files of all pages.
type Budget struct {
	mu       sync.Mutex // guards the rest, and every Account and Claim
	limit    int64
	grows    bool
	used     int64
	accounts map[*Account]struct{} // those with claims
}

// NewBudget returns a budget of that many bytes, or the default one for zero.
func NewBudget(limit int64) *Budget {
	b := &Budget{limit: limit, accounts: map[*Account]struct{}{}}
	if limit == 0 {
		b.limit, b.grows = defaultBytes, true
	}
	return b
}

// Expect says that a page may hold that many files of that size. A default budget grows to fit.
func (b *Budget) Expect(files int, size int64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.grows {
		b.limit = max(b.limit, product(defaultPages, product(int64(files), max(size, leastBytes))))
	}
}

// product does not overflow.
func product(a, b int64) int64 {
	if a > math.MaxInt64/max(b, 1) {
		return math.MaxInt64
	}
	return a * b
}

// An Account is one page's part of a budget.
type Account struct {
	budget            *Budget
	connected         func() bool
	claims            map[*Claim]struct{}
	bytes, unfinished int64
	active            time.Time // when bytes last came, or were first waited for
}

// Open returns an account for a page. connected must not block.
func (b *Budget) Open(connected func() bool) *Account {
	return &Account{budget: b, connected: connected, claims: map[*Claim]struct{}{}}
}

// A Claim is the room for one file.
type Claim struct {
	account *Account
	bytes   int64
	done    bool
	evict   func()
}

// Claim takes room for a file, or returns nil if there is none. If another file
// needs that room later, evict is to delete this one.
//
// Room is made at the cost of other pages: first those that are not connected, then
// those that have stalled, each time the longest idle first. Their evict functions
// are returned, for the caller to run once it holds no lock.
func (a *Account) Claim(size int64, evict func()) (_ *Claim, evictions []func()) {
	b := a.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	size = max(size, leastBytes)
	if lacking := size - (b.limit - b.used); lacking > 0 {
		victims := b.victims(a, lacking)
		if victims == nil {
			return nil, nil
		}
		for _, victim := range victims {
			victim.release()
			evictions = append(evictions, victim.evict)
		}
	}
	if a.unfinished == 0 {
		a.active = time.Now()
	}
	c := &Claim{account: a, bytes: size, evict: evict}
	a.claims[c], b.accounts[a] = struct{}{}, struct{}{}
	a.bytes, a.unfinished, b.used = a.bytes+size, a.unfinished+size, b.used+size
	return c, evictions
}

// Shrink gives back the room that a file has turned out not to need. The file counts as whole.
func (c *Claim) Shrink(size int64) {
	c.Progress(true)
	a := c.account
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	if _, held := a.claims[c]; held {
		spare := max(c.bytes-max(size, leastBytes), 0)
		c.bytes, a.bytes, a.budget.used = c.bytes-spare, a.bytes-spare, a.budget.used-spare
	}
}

// Fits reports whether a file would find room in place of the one that has c.
func (c *Claim) Fits(size int64) bool {
	b := c.account.budget
	b.mu.Lock()
	defer b.mu.Unlock()
	lacking := max(size, leastBytes) - c.bytes - (b.limit - b.used)
	return lacking <= 0 || b.victims(c.account, lacking) != nil
}

// victims returns claims of others that add up to the bytes, or nil if there are not enough.
func (b *Budget) victims(asking *Account, bytes int64) (victims []*Claim) {
	var away, stalled []*Account
	var available int64
	for a := range b.accounts {
		switch {
		case a == asking:
		case !a.connected():
			away, available = append(away, a), available+a.bytes
		case a.unfinished > 0 && time.Since(a.active) >= StalledAfter:
			stalled, available = append(stalled, a), available+a.unfinished
		}
	}
	if available < bytes {
		return nil
	}
	byIdleness := func(x, y *Account) int { return x.active.Compare(y.active) }
	slices.SortFunc(away, byIdleness)
	slices.SortFunc(stalled, byIdleness)
	for i, a := range slices.Concat(away, stalled) {
		for c := range a.claims {
			if bytes > 0 && (i < len(away) || !c.done) {
				victims, bytes = append(victims, c), bytes-c.bytes
			}
		}
	}
	return victims
}

// Progress notes that bytes of the file have come, and whether they were the last.
func (c *Claim) Progress(done bool) {
	a := c.account
	a.budget.mu.Lock()
	defer a.budget.mu.Unlock()
	a.active = time.Now()
	if _, held := a.claims[c]; held && done && !c.done {
		c.done, a.unfinished = true, a.unfinished-c.bytes
	}
}

// Release gives the room back. It may be called again, and after an eviction.
func (c *Claim) Release() {
	c.account.budget.mu.Lock()
	defer c.account.budget.mu.Unlock()
	c.release()
}

func (c *Claim) release() {
	a := c.account
	if _, held := a.claims[c]; !held {
		return
	}
	if delete(a.claims, c); len(a.claims) == 0 {
		delete(a.budget.accounts, a)
	}
	a.bytes, a.budget.used = a.bytes-c.bytes, a.budget.used-c.bytes
	if !c.done {
		a.unfinished -= c.bytes
	}
}
