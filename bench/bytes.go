package main

import (
	"bytes"
	"compress/gzip"
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/wirelet/wirelet/bench/client"
	"github.com/wirelet/wirelet/bench/workload"
	"github.com/wirelet/wirelet/static/js"
)

// byteTargets lists the most bytes that each operation may cause.
var byteTargets = []struct {
	operation string
	limit     int
}{
	{"counter", 32}, {"create", 55000}, {"edit-one", 48}, {"edit-tenth", 2000}, {"select", 48}, {"swap", 48},
	{"remove", 32}, {"prepend", 110}, {"append", 110}, {"clear", 32}, {"connect", 200},
}

// compressedCreateTarget is the most bytes that "create" may put on the wire.
const compressedCreateTarget = 9000

// bytesOf measures one operation. A table is first created in the same session,
// so the client has been sent a row, and Brotli has seen the table.
func bytesOf(operation string, connect func(string) client.Client) int {
	target, want := "/table?first=0", client.Want{Table: true}
	switch operation {
	case "counter":
		target, operation, want = "/counter", "add", client.Want{Count: 1}
	case "connect":
		target = "/table"
	}
	c := connect(target)
	defer c.Close()
	if operation == "connect" {
		return c.Bytes()
	}
	if want.Table {
		if operation != "create" {
			c.Do("create")
		}
		want.Rows = workload.Apply(operation, workload.Rows(workload.TableRows), workload.TableRows)
	}
	c.Bytes()
	c.Do(operation)
	c.Check(want)
	return c.Bytes()
}

func wireBytes() {
	all, stop := startAll()
	defer stop()
	heading("Wire bytes", slices.Concat([]string{"Target", "Wirelet, on the wire"}, names[1:])...)
	compressed := func(target string) client.Client { return client.ConnectCompressed(all[1].address, target) }
	for _, target := range byteTargets {
		cells := []string{strconv.Itoa(target.limit), strconv.Itoa(bytesOf(target.operation, compressed))}
		for _, p := range all[1:] {
			cells = append(cells, strconv.Itoa(bytesOf(target.operation, p.connect)))
		}
		line(target.operation, cells...)
	}
}

type size struct{ raw, gzipped int }

// clientSizes measures the client's files, and the most that one production page can load.
func clientSizes() (files map[string]size, most size) {
	files = map[string]size{}
	for _, file := range must(fs.Glob(js.Files, "dist/*.js")) {
		var packed bytes.Buffer
		name, code, w := path.Base(file), must(js.Files.ReadFile(file)), must(gzip.NewWriterLevel(&packed, gzip.BestCompression))
		must(w.Write(code))
		must(0, w.Close())
		files[name] = size{len(code), packed.Len()}
		// client.js holds plain.js and input.js.
		if name != "plain.js" && name != "input.js" && name != "development.js" && !strings.HasPrefix(name, "inspector") {
			most = size{most.raw + len(code), most.gzipped + packed.Len()}
		}
	}
	return files, most
}

// todoMVC is all that examples/todo loads. A test of that example holds it to this file.
func todoMVC(files map[string]size) size { return files["client.js"] }

func clientSize() {
	files, most := clientSizes()
	heading("Client", "Minified", "gzip -9")
	for _, row := range []struct {
		title string
		size
	}{
		{"A plain page", files["plain.js"]},
		{"A page with controls, such as TodoMVC", todoMVC(files)},
		{"Every production module", most},
	} {
		line(row.title, strconv.Itoa(row.raw), strconv.Itoa(row.gzipped))
	}
}
