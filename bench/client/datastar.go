package client

import (
	"bufio"
	"bytes"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/andybalholm/brotli"
	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/bench/server"
	"github.com/wirelet/wirelet/bench/workload"
)

type datastar struct {
	name, events string
	body         io.Closer
	counted      counter
	stream       *bufio.Reader
	last         bytes.Buffer // the last event
}

type counter struct {
	io.Reader
	bytes int
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.bytes += n
	return n, err
}

var streams atomic.Int64

func connectDatastar(name, address, target string) Client {
	id, separator := strconv.FormatInt(streams.Add(1), 10), "?"
	if strings.Contains(target, "?") {
		separator = "&"
	}
	request := must(http.NewRequest(http.MethodGet, "http://"+address+target+separator+"id="+id, nil))
	request.Header.Set("Accept-Encoding", "br")
	response := must(web.Do(request))
	c := &datastar{name: name, events: "http://" + address + "/event?id=" + id + "&operation=", body: response.Body}
	c.counted.Reader = response.Body
	var stream io.Reader = &c.counted
	if name == server.Brotli {
		stream = brotli.NewReader(stream)
	}
	c.stream = bufio.NewReader(stream)
	c.Await()
	return c
}

func (c *datastar) Do(operation string) {
	must(web.Post(c.events+operation, "application/json", strings.NewReader("{}"))).Body.Close()
	if c.Await(); operation == "swap" && c.name == server.ByHand {
		c.Await()
	}
}

// Await reads one server-sent event.
func (c *datastar) Await() {
	for c.last.Reset(); !bytes.HasSuffix(c.last.Bytes(), []byte("\n\n")); {
		line, err := c.stream.ReadSlice('\n')
		if err != bufio.ErrBufferFull { //nolint:errorlint // ReadSlice returns it as it is
			check(err)
		}
		if c.last.Len() > 0 || len(line) > 1 {
			c.last.Write(line)
		}
	}
}

// Check reads the last event. Of elements picked by hand, it checks that each belongs in the page.
func (c *datastar) Check(want Want) {
	_, elements, _ := strings.Cut(c.last.String(), "data: elements ")
	document := must(html.Parse(strings.NewReader("<table>" + elements)))
	if c.name != server.ByHand || !want.Table {
		want.compare(document)
		return
	}
	_, rows := shown(document)
	stray := slices.ContainsFunc(rows, func(r workload.Row) bool { return !slices.Contains(want.Rows, r) })
	if stray || elements == "" && !strings.Contains(c.last.String(), "mode remove") {
		panic(fmt.Sprintf("Datastar sent %.200s", c.last.String()))
	}
}

func (c *datastar) Bytes() int {
	n := c.counted.bytes
	c.counted.bytes = 0
	return n
}

func (c *datastar) Close() { c.body.Close() }
