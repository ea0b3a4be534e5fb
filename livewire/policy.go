package livewire

import (
	"net/http"
	"strings"

	"github.com/wirelet/wirelet/internal/asset"
)

// policyHeaders are those that a document keeps for its whole life, or that decide whether
// it may be shown in a frame. A page with others cannot be swapped in.
var policyHeaders = []string{
	"Content-Security-Policy", "Content-Security-Policy-Report-Only", "Permissions-Policy", "Feature-Policy", "Referrer-Policy",
	"Cross-Origin-Opener-Policy", "Cross-Origin-Embedder-Policy", "Document-Policy", "Integrity-Policy", "Refresh", "X-Frame-Options",
}

// policyOf sums up a response's policies, but for the values of their nonces. It is empty if there are none.
func policyOf(header http.Header) string {
	var all []byte
	for _, name := range policyHeaders {
		for _, value := range header[name] {
			all = append(all, name...)
			for more := true; more; {
				var before string
				before, value, more = strings.Cut(value, "'nonce-")
				all = append(append(all, before...), '\n')
				_, value, _ = strings.Cut(value, "'")
			}
		}
	}
	if all == nil {
		return ""
	}
	return asset.Hash(all)
}
