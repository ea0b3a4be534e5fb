package natsstore

import (
	"encoding/hex"
	"fmt"
	"strings"
)

// A record's key in the bucket is "1.collection.key", where 1 is the version of
// this layout. In the other two, a byte that NATS forbids or gives a meaning is
// written =XX. At three bytes for one, the longest subject still fits the 4,096
// bytes of a protocol line, beyond which a server closes the connection.
const layout = "1."

func (b *backend) subject(collection, key string) string {
	return b.prefix + layout + escape(collection) + "." + escape(key)
}

// address is the inverse of subject. It fails for a key that we did not write.
func (b *backend) address(subject string) (collection, key string, ok bool) {
	collection, key, _ = strings.Cut(strings.TrimPrefix(subject, b.prefix+layout), ".")
	collection, key = unescape(collection), unescape(key)
	return collection, key, b.subject(collection, key) == subject
}

func escape(text string) string {
	if text == "" {
		return "="
	}
	var token strings.Builder
	for _, c := range []byte(text) {
		if 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || '0' <= c && c <= '9' || c == '-' || c == '_' || c == '/' {
			token.WriteByte(c)
		} else {
			fmt.Fprintf(&token, "=%02X", c)
		}
	}
	return token.String()
}

func unescape(token string) string {
	parts := strings.Split(token, "=")
	text := []byte(parts[0])
	for _, part := range parts[1:] {
		if len(part) >= 2 {
			text, _ = hex.AppendDecode(text, []byte(part[:2])) // address notices a bad escape
			text = append(text, part[2:]...)
		}
	}
	return string(text)
}
