package client

import (
	"crypto/rand"
	"net/http"
	"slices"
	"strconv"

	"golang.org/x/net/html"

	"github.com/wirelet/wirelet/internal/wire"
)

// pieceBytes is how much of a file one request carries.
const pieceBytes = 1_000_000

// A File is one that the user has chosen.
type File struct {
	Name    string
	Content []byte
}

// An upload is a file that the server has been told of, and may still ask for.
type upload struct {
	ID      string `json:"id"`
	Name    string `json:"name"`
	Size    int    `json:"size"`
	input   *html.Node
	content []byte
}

// OfferFiles tells the server of the files chosen in an input of package upload, and keeps them until it asks.
func (c *Client) OfferFiles(input *html.Node, files []File) {
	var chosen []*upload
	for _, f := range files {
		chosen = append(chosen, &upload{rand.Text(), f.Name, len(f.Content), input, f.Content})
	}
	c.uploads = append(c.uploads, chosen...)
	c.offer(input, chosen...)
}

func (c *Client) offer(input *html.Node, uploads ...*upload) {
	if len(uploads) > 0 {
		c.tab.Emit(input, "wirelet:files", uploads)
	}
}

// sendFiles takes the ids of the files that the server wants.
func (c *Client) sendFiles(with call) {
	c.t.Helper()
	for _, id := range with.texts() {
		c.sendFile(id)
	}
}

// sendFile posts a file in pieces, and tells the session if one is refused.
func (c *Client) sendFile(id string) {
	c.t.Helper()
	i := slices.IndexFunc(c.uploads, func(u *upload) bool { return u.ID == id })
	for offset := 0; i >= 0; offset += pieceBytes {
		rest := c.uploads[i].content[min(offset, c.uploads[i].Size):]
		status, err := c.tab.Request(http.MethodPost, c.address, http.Header{
			wire.HeaderRequest: {wire.RequestUpload.String()}, wire.HeaderSession: {c.hello.Session}, wire.HeaderSecret: {c.secret},
			wire.HeaderUpload: {id}, wire.HeaderOffset: {strconv.Itoa(offset)},
		}, rest[:min(pieceBytes, len(rest))])
		switch c.must(err); {
		case status == http.StatusNoContent:
			return
		case status != http.StatusAccepted || len(rest) <= pieceBytes:
			c.sendOnChannel(wire.ChannelUpload, map[string]any{"id": id, "status": status})
			return
		}
	}
}

// forgetFiles takes the ids of the files that the server no longer wants.
func (c *Client) forgetFiles(with call) {
	ids := with.texts()
	c.uploads = slices.DeleteFunc(c.uploads, func(u *upload) bool { return slices.Contains(ids, u.ID) })
}
