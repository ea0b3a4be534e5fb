package client

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/bench/workload"
	"github.com/wirelet/wirelet/internal/testing/mirror"
)

// shown reads the counter's number and the table's rows from a document.
func shown(document *html.Node) (count int, rows []workload.Row) {
	for n := range document.Descendants() {
		switch {
		case n.Type != html.ElementNode:
		case n.Data == "output":
			count = must(strconv.Atoi(n.FirstChild.Data))
		case n.Data == "tr":
			id, _ := mirror.Attribute(n, "id")
			class, _ := mirror.Attribute(n, "class")
			rows = append(rows, workload.Row{ID: must(strconv.Atoi(strings.TrimPrefix(id, "row-"))), Selected: class == "danger"})
		case n.Data == "a" && n.FirstChild.Type == html.TextNode:
			rows[len(rows)-1].Label = n.FirstChild.Data
		}
	}
	return count, rows
}

func (w Want) compare(document *html.Node) {
	if count, rows := shown(document); count != w.Count || !slices.Equal(rows, w.Rows) {
		panic(fmt.Sprintf("the page shows %d and %d rows that are not the %d and %d rows wanted", count, len(rows), w.Count, len(w.Rows)))
	}
}
