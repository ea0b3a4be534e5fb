package livewire

import (
	"bytes"
	"context"
	"fmt"
	"html"
	"io"
	"log/slog"
	"mime/multipart"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/a-h/templ"
	"github.com/a-h/templ/runtime"

	"github.com/wirelet/wirelet/component"
	"github.com/wirelet/wirelet/component/form"
	"github.com/wirelet/wirelet/component/nav"
	"github.com/wirelet/wirelet/component/on"
	"github.com/wirelet/wirelet/component/upload"
	"github.com/wirelet/wirelet/store"
)

// parts writes strings as they are, and renders attributes and components.
type parts []any

func (m parts) Render(ctx context.Context, w io.Writer) (err error) {
	for i := 0; i < len(m) && err == nil; i++ {
		switch part := m[i].(type) {
		case templ.Attributer:
			err = runtime.RenderAttributes(ctx, w, io.Discard, "div", part)
		case templ.Component:
			err = part.Render(ctx, w)
		default:
			_, err = fmt.Fprint(w, part)
		}
	}
	return err
}

type view func(context.Context) parts

func (v view) Render(ctx context.Context, w io.Writer) error { return v(ctx).Render(ctx, w) }

// A formSite has one component, and notes what its handlers and AroundEvent are given.
type formSite struct {
	*app
	heard, around []string
}

func newFormSite(t *testing.T, config Config, setup func(ctx context.Context, s *formSite) view, options ...component.Option) *formSite {
	s := &formSite{app: &app{T: t}}
	config.Logger = slog.New(slog.NewTextHandler(&s.log, nil))
	config.AroundEvent = func(ctx context.Context, tag string, run func(context.Context) error) error {
		s.around = append(s.around, tag)
		return run(ctx)
	}
	s.live = New(config)
	t.Cleanup(func() { s.live.Shutdown(context.Background()) })
	root := component.New("x-form", func(ctx context.Context, _ component.None) (templ.Component, error) { return setup(ctx, s), nil }, options...)
	s.handler = s.live.Mount(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.Method == http.MethodPost {
			body, _ := io.ReadAll(r.Body)
			fmt.Fprintf(w, "the app's own: %s", body)
		} else if s.pages.Add(1); s.gate != nil && s.gate(w, r) {
			return
		}
		templ.Handler(templ.Join(Script(), root(component.None{}))).ServeHTTP(w, r)
	}))
	return s
}

func (s *formSite) note(_ context.Context, fields url.Values) error {
	s.heard = append(s.heard, fields.Encode())
	return nil
}

func oneField(_ context.Context, s *formSite) view {
	return func(ctx context.Context) parts {
		return parts{"a", component.Observe(), "b<form", on.Submit(ctx, s.note), `><input name="text"><input type="password" name="key"></form>`}
	}
}

var markPattern = regexp.MustCompile(`name="wirelet-form" value="([^"]+)"`)

func marksIn(body string) (marks []string) {
	for _, match := range markPattern.FindAllStringSubmatch(body, -1) {
		marks = append(marks, match[1])
	}
	return marks
}

func (s *formSite) marks(header ...string) []string {
	return marksIn(s.serve(request("GET", "/a/b?q=1", header...)).Body.String())
}

func (s *formSite) postTo(target, body string, header ...string) *httptest.ResponseRecorder {
	r := request("POST", target, append([]string{"Content-Type", "application/x-www-form-urlencoded"}, header...)...)
	r.Body, r.ContentLength = io.NopCloser(strings.NewReader(body)), int64(len(body))
	return s.serve(r)
}

func (s *formSite) post(mark, fields string, header ...string) *httptest.ResponseRecorder {
	return s.postTo("/a/b?q=1", "wirelet-form="+mark+"&"+fields, header...)
}

var posts = Config{FormPosts: true, Identity: byCookie}

func TestAPostRunsItsHandlerOnceAndRedirects(t *testing.T) {
	for name, option := range map[string]component.Option{"plain": {}, "shared": component.Shared(), "shadow": component.Shadow()} {
		t.Run(name, func(t *testing.T) {
			s := newFormSite(t, posts, oneField, option)
			w := s.post(s.marks()[0], "text=a+%26+b", "Origin", "http://example.com")
			same(t, "answer", fmt.Sprint(w.Code, w.Header()["Location"], w.Body), "303 [./b?q=1] ")
			same(t, "runs", fmt.Sprint(s.heard, s.around, s.pages.Load()), "[text=a+%26+b] [x-form] 2")
			same(t, "sessions", s.live.Stats().Unclaimed, 1)
		})
	}
}

func TestAPostThatDoesNotMatchRunsNothing(t *testing.T) {
	s := newFormSite(t, Config{FormPosts: true, Identity: byCookie, Origins: []string{"http://friend.test"}, Limits: Limits{MessageBytes: 1000}}, oneField)
	mark := s.marks("Cookie", "user=a")[0]
	for name, c := range map[string]struct {
		answer *httptest.ResponseRecorder
		status int
	}{
		"another origin":     {s.post(mark, "", "Cookie", "user=a", "Origin", "http://other.test"), 403},
		"one that may embed": {s.post(mark, "", "Cookie", "user=a", "Origin", "http://friend.test"), 403},
		"a hidden origin":    {s.post(mark, "", "Cookie", "user=a", "Origin", "null"), 403},
		"a sibling site":     {s.post(mark, "", "Cookie", "user=a", "Sec-Fetch-Site", "same-site"), 403},
		"another user":       {s.post(mark, "", "Cookie", "user=b"), 403},
		"nobody":             {s.post(mark, ""), 403},
		"another address":    {s.postTo("/a/b?q=2", "wirelet-form="+mark, "Cookie", "user=a"), 403},
		"a forged mark":      {s.post(mark[:40]+"AAAA"+mark[44:], "", "Cookie", "user=a"), 403},
		"too much text":      {s.post(mark, "text="+strings.Repeat("x", 1000), "Cookie", "user=a"), 413},
		"a bad escape":       {s.post(mark, "text=%zz", "Cookie", "user=a"), 400},
	} {
		same(t, name, c.answer.Code, c.status)
	}
	s.gate = func(w http.ResponseWriter, _ *http.Request) bool { w.WriteHeader(http.StatusUnauthorized); return true }
	same(t, "the handler refuses", s.post(mark, "", "Cookie", "user=a").Code, 401)
	s.gate = func(w http.ResponseWriter, _ *http.Request) bool { w.WriteHeader(http.StatusNotFound); return false }
	same(t, "its page is an error's", s.post(mark, "", "Cookie", "user=a").Code, 404)
	s.gate = func(w http.ResponseWriter, _ *http.Request) bool { io.WriteString(w, "<p>closed"); return true }
	w := s.post(mark, "text=%3Cmine&key=secret", "Cookie", "user=a")
	same(t, "the form is not shown", w.Code, 409)
	contains(t, w.Body.String(), "&lt;mine", true)
	contains(t, w.Body.String(), "secret", false)
	same(t, "runs", len(s.heard)+len(s.around), 0)
}

func TestOtherPostsReachTheAppWhole(t *testing.T) {
	long := "a=" + strings.Repeat("x", 2*markWithin) + "&not-wirelet-form=1"
	contains(t, newFormSite(t, posts, oneField).postTo("/", long).Body.String(), "the app's own: "+long, true)
	off := newFormSite(t, Config{}, oneField)
	contains(t, off.postTo("/", "wirelet-form=x").Body.String(), "the app's own: wirelet-form=x", true)
	same(t, "marks with no FormPosts", len(off.marks()), 0)
}

func TestAPasswordNeverFallsBackToAGet(t *testing.T) {
	s := newFormSite(t, Config{}, func(_ context.Context, s *formSite) view {
		return func(ctx context.Context) parts {
			inner := component.For(store.NewList([]int{1}), func(n int) int { return n }, func(int) templ.Component { return parts{`<input type="PASSWORD">`} })
			return parts{
				`<form method="get"`, on.Submit(ctx, s.note), `>`, inner, `</form><form id="f"`, on.Submit(ctx, s.note), `></form>`,
				`<input form="f" autocomplete="new-password"><form`, on.Submit(ctx, s.note), `><input name="search"></form>`,
			}
		}
	})
	for _, w := range []*httptest.ResponseRecorder{s.serve(request("GET", "/")), s.postTo("/", "")} {
		same(t, "forms that post", strings.Count(w.Body.String(), `method="post"`), 2)
		contains(t, w.Body.String(), `method="get"`, false)
	}
}

func TestAPostFindsItsOwnRowOrNone(t *testing.T) {
	for name, c := range map[string]struct{ list, row, label string }{
		"keyed": {"ul", "li", "%s"}, "items": {"ul", "li", "%s"}, "blocks": {"div", "div", "%s"}, "under a key": {"ul", "li", "%s"},
		"in a live region": {`ul aria-live="polite"`, "li", "%s"}, "with only values": {"div", "div", `<input name="title" value="%s">`},
	} {
		t.Run(name, func(t *testing.T) {
			rows := store.NewList([]string{"a", "b", "c"})
			s := newFormSite(t, posts, func(_ context.Context, s *formSite) view {
				row := func(key string) templ.Component {
					return view(func(ctx context.Context) parts {
						remove := func(context.Context, struct{}) error { s.heard = append(s.heard, key); return nil }
						return parts{"<", c.row, "><form", on.Submit(ctx, remove), ">", fmt.Sprintf(c.label, key), "<button>Remove</button></form></", c.row, ">"}
					})
				}
				list := templ.Component(view(func(ctx context.Context) (all parts) {
					for _, key := range rows.Get(ctx) {
						all = append(all, row(key))
					}
					return all
				}))
				if loop := list; name == "keyed" {
					list = component.For(rows, func(key string) string { return key }, row)
				} else if name == "under a key" {
					list = component.For(store.NewList([]int{1}), func(n int) int { return n }, func(int) templ.Component { return loop })
				}
				return func(context.Context) parts {
					return parts{"<", c.list, ">", list, "</", strings.Fields(c.list)[0], ">"}
				}
			})
			marks := s.marks()
			rows.Set(t.Context(), []string{"c", "d", "a"})
			codes := []int{s.post(marks[0], "").Code, s.post(marks[1], "").Code, s.post(marks[2], "").Code}
			rows.Set(t.Context(), []string{"e"})
			only := s.marks()[0]
			codes = append(codes, s.post(only, "").Code)
			rows.Set(t.Context(), []string{"f"})
			same(t, "answers", fmt.Sprint(codes, s.post(only, "").Code, s.heard), "[303 409 303 303] 409 [a c e]")
		})
	}
}

func TestAFailedPostReturnsToItsOwnRowWithoutItsPasswordAndCanBeTriedAgain(t *testing.T) {
	rows, renewals := store.NewList([]string{"a", "b"}), 0
	s := newFormSite(t, Config{FormPosts: true}, func(_ context.Context, s *formSite) view {
		key := store.New("")
		return func(ctx context.Context) (all parts) {
			for _, row := range rows.Get(ctx) {
				save := func(ctx context.Context, _ struct{}) error {
					if s.heard = append(s.heard, row+" "+key.Get(ctx)); len(s.heard) > 1 {
						return nil
					}
					rows.Insert(ctx, 0, "new")
					return io.EOF
				}
				all = append(all, "<li>", row, "<form", on.Submit(ctx, save), `><input name="text"><input type="hidden" name="row" value="`, row, `">`)
				if all = append(all, `<input type="password" name="key"`); row == "a" {
					all = append(all, on.Bind(ctx, key))
				}
				all = append(all, "></form></li>")
			}
			return all
		}
	})
	s.gate = func(w http.ResponseWriter, _ *http.Request) bool {
		renewals++
		w.Header().Set("Set-Cookie", fmt.Sprint("login=", renewals))
		return false
	}
	body := s.post(s.marks()[0], "text=mine&key=hunter2", "Cookie", "login=1").Body.String()
	contains(t, body, "hunter2", false)
	contains(t, body, `value="mine"><input type="hidden" name="row" value="a">`, true)
	same(t, "the second try", fmt.Sprint(s.post(marksIn(body)[1], "key=again", "Cookie", "login=2").Code, s.heard), "303 [a hunter2 a again]")
}

func TestAFormThatHasBecomeAnotherIsNotRun(t *testing.T) {
	label := store.New("Publish")
	s := newFormSite(t, posts, func(_ context.Context, s *formSite) view {
		return func(ctx context.Context) parts {
			return parts{"<form", on.Submit(ctx, s.note), "><button>", label.Get(ctx), "</button></form>"}
		}
	})
	mark := s.marks()[0]
	label.Set(t.Context(), "Withdraw")
	same(t, "answer", s.post(mark, "").Code, 409)
}

func TestAFormShowsItsErrorsAndThenCarriesCookiesAndFlashes(t *testing.T) {
	type order struct {
		Count int
		Gift  bool
		Size  string
	}
	var ids []string
	s := newFormSite(t, posts, func(ctx context.Context, s *formSite) view {
		f, messages, page := form.New(ctx, order{Count: 1, Gift: true, Size: "s"}, nil), nav.Messages(ctx), nav.Query(ctx, "q", 0)
		save := func(ctx context.Context, o order) error {
			s.heard, ids = append(s.heard, fmt.Sprint(o)), append(ids, on.ID(ctx))
			page.Set(ctx, 2)
			nav.Flash(ctx, "done", "Ordered.")
			return nav.SetCookie(ctx, &http.Cookie{Name: "basket", Value: "full"})
		}
		return func(ctx context.Context) parts {
			return parts{
				len(messages.Get(ctx)), " messages<form", f.Submit(ctx, save), "><input", f.Field(ctx, "count"), ">", f.Message("count"),
				`<input type="checkbox"`, f.Field(ctx, "gift"), `><select`, f.Field(ctx, "size"), `><option>s</option><option>l</option></select></form>`,
			}
		}
	})
	w := s.post(s.marks()[0], "count=%22many&size=l")
	same(t, "status", w.Code, 422)
	for _, part := range []string{`value="` + html.EscapeString(`"many`), `aria-invalid="true"`, `<option selected="">l`, "data-live-page"} {
		contains(t, w.Body.String(), part, true)
	}
	contains(t, w.Body.String(), "checked", false)

	mark := marksIn(w.Body.String())[0]
	s.post(mark, "count=3&size=l") // a double click
	w = s.post(mark, "count=3&size=l")
	same(t, "answer", fmt.Sprint(w.Code, w.Header()["Location"], s.heard, len(s.around), ids[0] == ids[1]), "303 [?q=2] [{3 false l} {3 false l}] 3 true")
	cookies := w.Result().Cookies()
	same(t, "cookie", cookies[0].String(), "basket=full")
	contains(t, s.serve(request("GET", "/", "Cookie", cookies[1].Name+"="+cookies[1].Value)).Body.String(), "1 messages", true)
}

func TestPostedFilesKeepToTheLimitsOfUploads(t *testing.T) {
	dir := t.TempDir()
	// Each file at first claims all that it might need. Two fit only if the first gives back the rest.
	s := newFormSite(t, Config{FormPosts: true, Limits: Limits{UploadBytes: 80_000}}, func(ctx context.Context, s *formSite) view {
		files := upload.New(ctx, upload.Config{Dir: dir, MaxBytes: 50_000, MaxFiles: 2, Types: []string{"text/plain"}})
		save := func(ctx context.Context, fields url.Values) error {
			for _, file := range files.Get(ctx) {
				content, _ := os.ReadFile(file.Path)
				fields.Add(file.Name, fmt.Sprint(len(content)))
			}
			return s.note(ctx, fields)
		}
		return func(ctx context.Context) parts {
			return parts{"<form", on.Submit(ctx, save), "><input", files.Input(ctx), `><input name="text"></form>`}
		}
	})
	contains(t, s.serve(request("GET", "/")).Body.String(), `enctype="multipart/form-data"`, true)
	mounted := s.handler
	for _, parses := range []bool{false, true} {
		s.heard, s.handler = nil, http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			if parses { // as middleware for CSRF tokens does
				r.FormValue("token")
			}
			mounted.ServeHTTP(w, r)
		})
		text := strings.Repeat("x", 50_000)
		for problem, contents := range map[string][]string{
			"": {"", text}, "larger than 50 kB": {text + text, "a"}, "at most 2 files": {"a", "b", "c"}, "wrong type": {"\x00\x01"},
		} {
			var body bytes.Buffer
			writer := multipart.NewWriter(&body)
			writer.WriteField("wirelet-form", s.marks()[0])
			for i, content := range contents {
				part, _ := writer.CreateFormFile("wirelet-file", fmt.Sprint("../file", i))
				io.WriteString(part, content)
			}
			writer.WriteField("text", "after")
			writer.Close()
			if w := s.postTo("/a/b?q=1", body.String(), "Content-Type", writer.FormDataContentType()); problem != "" {
				same(t, problem, w.Code, 422)
				contains(t, w.Body.String(), problem, true)
				contains(t, w.Body.String(), `value="after"`, true)
			}
		}
		same(t, "runs", fmt.Sprint(s.heard), "[file0=0&file1=50000&text=after]")
		left, _ := os.ReadDir(dir)
		same(t, "files left", len(left), 0)
	}
}

func TestDevelopmentModeNamesARouteThatAdmitsOnlyGet(t *testing.T) {
	s := newFormSite(t, Config{FormPosts: true, Development: true}, oneField)
	mux := http.NewServeMux()
	mux.Handle("GET /a/b", s.handler)
	s.handler = mux
	s.marks()
	contains(t, s.log.String(), "take the method out of the pattern", true)
}

func FuzzFormBody(f *testing.F) {
	f.Add("wirelet-form=abc&a=%20&b", false)
	f.Add("--b\r\nContent-Disposition: form-data; name=\"wirelet-form\"\r\n\r\nabc\r\n--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"n\"\r\n\r\nx\r\n--b--", true)
	f.Fuzz(func(t *testing.T, body string, multi bool) {
		post := func() *http.Request {
			r := httptest.NewRequest(http.MethodPost, "/", strings.NewReader(body))
			r.Header.Set("Content-Type", map[bool]string{false: "application/x-www-form-urlencoded", true: "multipart/form-data; boundary=b"}[multi])
			return r
		}
		_, _, whole := findMark(post())
		passed, _ := io.ReadAll(whole.Body)
		same(t, "the body that the app would get", string(passed), body)
		b, size := formBody{room: 100}, 0
		_ = b.read(post())
		for _, field := range b.fields {
			size += len(field[0]) + len(field[1])
		}
		same(t, "the fields are within the limit", size <= 100, true)
	})
}
