package upload

import (
	"context"
	"fmt"
	"io"
	"net/http"
	"os"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/wirelet/wirelet/internal/spool"
	"github.com/wirelet/wirelet/internal/timer"
	"github.com/wirelet/wirelet/internal/wire"
)

const (
	// sniffBytes is as much as http.DetectContentType reads.
	sniffBytes       = 512
	progressInterval = 100 * time.Millisecond

	failed  = "The file could not be uploaded. Try again."
	noRoom  = "The server has no room for the file now. Try again later."
	evicted = "The file waited too long, and was removed. Choose it again."
)

// A transfer is a file on its way to the disk. Its owner's mu guards it.
//
// Bytes are written by their position, and those that have come before are
// skipped. So a request that is sent again, even while the first still runs, does no harm.
type transfer struct {
	File
	owner     *Files
	claim     *spool.Claim // nil for a file that was refused at sight
	temporary *spool.File
	head      []byte // until the type is known
	ended     bool
	published time.Time
	trailing  *timer.Timer
}

// wants reports whether more bytes are wanted, and how many have come.
func (t *transfer) wants() (more bool, received int64) {
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	return !t.ended && t.underway(), t.Received
}

// write takes the bytes at offset, which is at most Received, and reports whether more are wanted.
func (t *transfer) write(offset int64, data []byte) (more bool) {
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	if t.ended || !t.underway() {
		return false
	}
	if offset+int64(len(data)) > t.Size {
		t.fail("The file is longer than it was when it was chosen. Choose it again.")
		return false
	}
	data = data[min(t.Received-offset, int64(len(data))):]
	if t.Type == "" && !t.sniff(data) {
		t.fail(t.owner.config.wrongType())
		return false
	}
	if err := t.store(data); err != nil {
		t.failOnDisk(err)
		return false
	}
	if t.Done() && !t.checkFormat() {
		return false
	}
	if len(data) > 0 || t.Done() {
		t.claim.Progress(t.Done())
	}
	t.showProgress()
	return !t.Done()
}

// rest closes the temporary file until the next piece comes.
func (t *transfer) rest() {
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	if t.temporary != nil {
		if err := t.temporary.Close(); err != nil {
			t.failOnDisk(err)
		}
	}
}

func (t *transfer) failOnDisk(err error) {
	t.owner.report("write", fmt.Errorf("upload: %w", err))
	t.fail(failed)
}

// evict deletes the file, because another page needs its room.
func (t *transfer) evict() {
	t.owner.mu.Lock()
	defer t.owner.mu.Unlock()
	if !t.ended {
		t.owner.refuse("Limits.UploadBytes is reached, so a page that is away or has stalled lost a file")
		t.Path, t.Received = "", 0
		t.fail(evicted)
	}
}

// sniff finds the type once enough has come, and reports whether the file may go on.
func (t *transfer) sniff(data []byte) bool {
	t.head = append(t.head, data[:min(len(data), sniffBytes-len(t.head))]...)
	if int64(len(t.head)) < min(t.Size, sniffBytes) {
		return true
	}
	t.Type, t.head = typeOf(t.head), nil
	return t.owner.config.takes(t.Type) || len(t.owner.config.candidates(t.Type)) > 0
}

// checkFormat gives a whole file its final type. If it has none that is wanted, the transfer fails.
func (t *transfer) checkFormat() (ok bool) {
	config := t.owner.config
	if len(config.candidates(t.Type)) == 0 {
		return true
	}
	content, err := os.Open(t.Path)
	if err != nil {
		t.Path = ""
		t.failOnDisk(err)
		return false
	}
	whole := io.NewSectionReader(content, 0, t.Size)
	found, problem := config.finalType(t.File, whole), ""
	if found == "" {
		problem = config.misfit(t.Name, whole)
	}
	if content.Close(); found == "" {
		t.Path = ""
		t.fail(problem)
		return false
	}
	t.Type = found
	return true
}

// spelled lists the formats whose signature is a few letters, as the start of "BMI,age" is a bitmap's.
var spelled = []string{
	"image/bmp", "audio/mpeg", "font/otf", "font/collection", "font/woff", "font/woff2", "application/vnd.ms-fontobject",
}

func typeOf(head []byte) string {
	mediaType, _, _ := strings.Cut(http.DetectContentType(head), ";")
	isBinary := func(b byte) bool { return b < ' ' && !unicode.IsSpace(rune(b)) }
	if slices.Contains(spelled, mediaType) && !slices.ContainsFunc(head, isBinary) {
		return "text/plain"
	}
	return mediaType
}

func (t *transfer) store(data []byte) (err error) {
	if t.temporary == nil {
		if t.temporary, err = spool.Create(t.owner.config.Dir); err != nil {
			return err
		}
	}
	if _, err = t.temporary.Write(data); err != nil {
		return err
	}
	if t.Received += int64(len(data)); t.Received == t.Size {
		if err = t.temporary.Close(); err == nil {
			t.Path = t.temporary.Path()
		}
	}
	return err
}

// showProgress publishes now, or when the interval since the last time is over.
func (t *transfer) showProgress() {
	if wait := progressInterval - time.Since(t.published); wait <= 0 || t.Done() {
		t.stopTimer()
		t.published = time.Now()
		t.owner.publish(context.Background())
	} else if t.trailing == nil {
		t.trailing = timer.After(wait, func() {
			t.owner.mu.Lock()
			defer t.owner.mu.Unlock()
			if t.stopTimer(); !t.ended {
				t.showProgress()
			}
		})
	}
}

func (t *transfer) stopTimer() {
	t.trailing.Stop()
	t.trailing = nil
}

// fail ends the transfer, and leaves it on the list to say why.
func (t *transfer) fail(problem string) {
	t.discard()
	t.Problem = problem
	t.owner.publish(context.Background())
	t.owner.tell(wire.FormForget, []string{t.ID})
}

// discard ends the transfer, and deletes what it has written.
func (t *transfer) discard() {
	if t.ended {
		return
	}
	t.ended = true
	t.stopTimer()
	t.owner.receiver.remove(t)
	if t.temporary != nil {
		t.owner.report("remove", t.temporary.Remove())
	}
	if t.claim != nil {
		t.claim.Release()
	}
}
