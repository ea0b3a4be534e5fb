package upload

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
	"unicode"

	"github.com/wirelet/wirelet/internal/wire"
)

const (
	// sniffBytes is as much as http.DetectContentType reads.
	sniffBytes       = 512
	progressInterval = 100 * time.Millisecond
	temporaryPrefix  = "wirelet-upload-"
	// abandonedAfter is the age at which a temporary file is taken for a crashed process's.
	abandonedAfter = 7 * 24 * time.Hour

	failed = "The file could not be uploaded. Try again."
)

// A transfer is a file on its way to the disk. Its owner's mu guards it.
//
// Bytes are written by their position, and those that have come before are
// skipped. So a request that is sent again, even while the first still runs, does no harm.
type transfer struct {
	File
	owner     *Files
	temporary *os.File
	head      []byte // until the type is known
	ended     bool
	published time.Time
	trailing  *time.Timer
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
		t.owner.report(fmt.Errorf("upload: %w", err))
		t.fail(failed)
		return false
	}
	t.showProgress()
	return !t.Done()
}

// sniff finds the type once enough has come, and reports whether the file may go on.
func (t *transfer) sniff(data []byte) bool {
	t.head = append(t.head, data[:min(len(data), sniffBytes-len(t.head))]...)
	if int64(len(t.head)) < min(t.Size, sniffBytes) {
		return true
	}
	t.Type, t.head = typeOf(t.head), nil
	return t.owner.config.takes(t.Type)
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
		sweepOnce(t.owner.config.Dir)
		if t.temporary, err = os.CreateTemp(t.owner.config.Dir, temporaryPrefix); err != nil {
			return err
		}
	}
	if _, err = t.temporary.Write(data); err != nil {
		return err
	}
	if t.Received += int64(len(data)); t.Received == t.Size {
		if err = t.temporary.Close(); err == nil {
			t.Path = t.temporary.Name()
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
		t.trailing = time.AfterFunc(wait, func() {
			t.owner.mu.Lock()
			defer t.owner.mu.Unlock()
			t.showProgress()
		})
	}
}

func (t *transfer) stopTimer() {
	if t.trailing != nil {
		t.trailing.Stop()
		t.trailing = nil
	}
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
		_ = t.temporary.Close() // it may be closed already, and its content no longer matters
		if err := os.Remove(t.temporary.Name()); !errors.Is(err, fs.ErrNotExist) {
			t.owner.report(err)
		}
	}
}

var swept sync.Map // by directory

// sweepOnce deletes what earlier processes have left in dir. It does what it can:
// in a shared directory, some files are other users'.
func sweepOnce(dir string) {
	if _, done := swept.LoadOrStore(dir, true); done {
		return
	}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), temporaryPrefix) || !entry.Type().IsRegular() {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
