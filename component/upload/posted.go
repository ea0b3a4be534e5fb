package upload

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"sync/atomic"

	"github.com/wirelet/wirelet/internal/spool"
)

// posted takes the files of a form that is posted with no script. Their sizes are known only at their
// ends, so each waits on the disk until all have come. They then pass the checks that any upload does.
type posted struct {
	files  *Files
	staged []*staged
}

type staged struct {
	offer
	content *spool.File // nil if it was not kept
	claim   *spool.Claim
	evicted atomic.Bool
}

// Handle does nothing: the client deals with the input's event.
func (*posted) Handle(context.Context, []byte) error { return nil }

func (p *posted) Receive(name string, content io.Reader, most int64) error {
	u, s, kept := p.files, &staged{offer: offer{ID: rand.Text(), Name: name}}, 0
	if len(p.staged) > u.config.MaxFiles+maxRefused {
		return nil
	}
	for _, other := range p.staged {
		if other.content != nil {
			kept++
		}
	}
	if p.staged = append(p.staged, s); kept == u.config.MaxFiles {
		return nil
	}
	if most < 0 || most > u.config.MaxBytes {
		most = u.config.MaxBytes
	}
	var evictions []func()
	if s.claim, evictions = u.receiver.account.Claim(most, func() { s.evicted.Store(true) }); s.claim == nil {
		u.refuse("a file does not fit in Limits.UploadBytes, beside those of connected pages")
		return nil
	}
	for _, evict := range evictions {
		evict()
	}
	file, err := spool.Create(u.config.Dir)
	if err != nil {
		u.report("write", fmt.Errorf("upload: %w", err))
		return nil
	}
	s.content = file
	s.Size, err = io.Copy(s, io.LimitReader(content, most+1))
	if closing := file.Close(); err != nil || closing != nil || s.Size > most {
		p.discard(s)
	} else {
		s.claim.Shrink(s.Size)
	}
	if _, onDisk := errors.AsType[*os.PathError](err); onDisk {
		u.report("write", fmt.Errorf("upload: %w", err))
	} else if !s.evicted.Load() {
		return err
	}
	return nil
}

func (s *staged) Write(data []byte) (int, error) {
	if s.evicted.Load() {
		return 0, io.ErrShortWrite
	}
	s.claim.Progress(false)
	return s.content.Write(data)
}

func (p *posted) discard(s *staged) {
	if s.content != nil {
		p.files.report("remove", s.content.Remove())
	}
	if s.content = nil; s.claim != nil {
		s.claim.Release()
	}
}

func (p *posted) Offer() (problem string) {
	u, offers := p.files, []offer{}
	for _, s := range p.staged {
		if offers = append(offers, s.offer); s.claim != nil {
			s.claim.Release() // its transfer claims what it really takes
			s.claim = nil
		}
	}
	_ = u.consider(context.Background(), offers) // the offers are sound
	for _, s := range p.staged {
		if t := u.receiver.find(s.ID); t != nil {
			s.copyTo(t)
		}
		p.discard(s)
	}
	p.staged = nil
	if i := slices.IndexFunc(u.shown.Peek(), func(f File) bool { return f.Problem != "" }); i >= 0 {
		return u.shown.Peek()[i].Name + ": " + u.shown.Peek()[i].Problem
	}
	return ""
}

func (s *staged) copyTo(t *transfer) {
	problem := noRoom
	if s.content != nil {
		problem = failed
		if file, err := os.Open(s.content.Path()); err == nil {
			defer file.Close()
			buffer := buffers.Get().(*[bufferBytes]byte)
			defer buffers.Put(buffer)
			for offset, more := int64(0), true; more && err == nil; {
				var n int
				n, err = file.Read(buffer[:])
				more, offset = t.write(offset, buffer[:n]), offset+int64(n)
			}
		}
	}
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	if !t.ended && t.underway() {
		t.fail(problem)
	}
}

func (p *posted) Withdraw() bool {
	u := p.files
	u.mu.Lock()
	defer u.mu.Unlock()
	before := len(u.transfers)
	u.drop(File.Done)
	u.publish(context.Background())
	return len(u.transfers) < before
}
