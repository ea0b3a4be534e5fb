package livewire

import (
	"bytes"
	"errors"
	"io"
	"maps"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"strings"

	"github.com/wirelet/wirelet/internal/engine"
	"github.com/wirelet/wirelet/internal/webform"
	"github.com/wirelet/wirelet/internal/wire"
)

// This file reads the body of a form's post.

const (
	// markWithin is how far into a body the mark is looked for. It is first, but for controls ahead of their form.
	markWithin = 16 << 10
	// maxUnwanted is how much of files that are refused is read. A browser that is still sending would not hear the answer.
	maxUnwanted = 256 << 20
)

var markPatterns = map[string]*regexp.Regexp{
	"application/x-www-form-urlencoded": regexp.MustCompile(`(?:^|&)` + webform.MarkField + `=([\w-]*)`),
	"multipart/form-data":               regexp.MustCompile(`\r\n(?i:Content-Disposition): form-data; name="` + webform.MarkField + `"\r\n\r\n([\w-]*)`),
}

// findMark returns the mark that a POST has, and a request whose body is as it was.
func findMark(r *http.Request) (mark string, found bool, whole *http.Request) {
	kind, _, _ := mime.ParseMediaType(r.Header.Get("Content-Type"))
	pattern := markPatterns[kind]
	if pattern == nil || r.Body == nil {
		return "", false, r
	}
	if isParsed(r) {
		return r.PostForm.Get(webform.MarkField), r.PostForm.Has(webform.MarkField), r
	}
	start, err := io.ReadAll(io.LimitReader(r.Body, markWithin))
	whole = r.WithContext(r.Context())
	whole.Body = struct {
		io.Reader
		io.Closer
	}{io.MultiReader(bytes.NewReader(start), failedReader{err}, r.Body), r.Body}
	if match := pattern.FindSubmatch(start); match != nil {
		return string(match[1]), true, whole
	}
	return "", false, whole
}

// isParsed reports whether middleware has read the body already, as that for CSRF tokens does.
func isParsed(r *http.Request) bool { return len(r.PostForm) > 0 || r.MultipartForm != nil }

// A failedReader has nothing but an error, or not even that.
type failedReader struct{ err error }

func (f failedReader) Read([]byte) (int, error) {
	if f.err == nil {
		return 0, io.EOF
	}
	return 0, f.err
}

// A formBody collects a post's fields, as the client would have sent them, and hands its files on.
type formBody struct {
	fields    [][2]string
	room      int // for more text
	receivers map[string]engine.FileReceiver
}

func (b *formBody) read(r *http.Request) error {
	if isParsed(r) {
		return b.takeParsed(r)
	}
	if parts, err := r.MultipartReader(); err == nil {
		return b.readParts(parts, r.ContentLength)
	}
	// A byte of text may be spelled with three.
	body, err := io.ReadAll(io.LimitReader(r.Body, int64(3*b.room+markWithin+1)))
	if len(body) > 3*b.room+markWithin {
		return wire.ErrTooLarge
	}
	for pair := range strings.SplitSeq(string(body), "&") {
		name, value, _ := strings.Cut(pair, "=")
		name, inName := url.QueryUnescape(name)
		value, inValue := url.QueryUnescape(value)
		if err = errors.Join(err, inName, inValue, b.add(name, value)); err != nil {
			break
		}
	}
	return err
}

func (b *formBody) add(name, value string) error {
	if name == webform.MarkField || strings.HasPrefix(name, webform.FileField) {
		name, value = "", ""
	}
	if b.room -= len(name) + len(value) + len(`["",""],`); b.room < 0 {
		return wire.ErrTooLarge
	}
	if name != "" {
		b.fields = append(b.fields, [2]string{name, value})
	}
	return nil
}

func (b *formBody) readParts(parts *multipart.Reader, length int64) error {
	for unwanted := int64(0); ; {
		part, err := parts.NextRawPart()
		if err == io.EOF { //nolint:errorlint // a wrapped one is of a body that was cut short
			return nil
		} else if err != nil {
			return err
		}
		if part.FileName() != "" {
			err = b.addFile(part.FormName(), part.FileName(), part, length)
		} else if text, unread := io.ReadAll(io.LimitReader(part, int64(b.room+markWithin))); unread != nil {
			err = unread
		} else {
			err = b.add(part.FormName(), string(text))
		}
		if err != nil {
			return err
		}
		n, err := io.Copy(io.Discard, io.LimitReader(part, maxUnwanted+1-unwanted))
		if unwanted += n; err != nil {
			return err
		} else if unwanted > maxUnwanted {
			return wire.ErrTooLarge
		}
	}
}

// addFile has only the name of a file among the fields, as the client does.
func (b *formBody) addFile(field, name string, content io.Reader, most int64) error {
	if err := b.add(field, name); err != nil || b.receivers[field] == nil {
		return err
	}
	return b.receivers[field].Receive(name, content, most)
}

func (b *formBody) takeParsed(r *http.Request) (err error) {
	for _, name := range slices.Sorted(maps.Keys(r.PostForm)) {
		for _, value := range r.PostForm[name] {
			if err := b.add(name, value); err != nil {
				return err
			}
		}
	}
	if r.MultipartForm == nil {
		return nil
	}
	for field, files := range r.MultipartForm.File {
		for _, file := range files {
			content, err := file.Open()
			if err != nil {
				return err
			}
			if err := errors.Join(b.addFile(field, file.Filename, content, file.Size), content.Close()); err != nil {
				return err
			}
		}
	}
	return nil
}
