package livewire

import (
	"net/http"
	"strings"
	"testing"
)

func TestPagesWithOtherPoliciesHaveOtherSums(t *testing.T) {
	const content = "Content-Security-Policy"
	seen := map[string]http.Header{}
	for _, header := range []http.Header{
		{},
		{content: {"script-src 'self'"}},
		{content: {"script-src 'self' 'nonce-a'"}},
		{content: {"script-src 'self' 'nonce-a' 'unsafe-eval'"}},
		{content: {"script-src 'self' sandbox"}},
		{content: {"script-src 'self'; sandbox"}},
		{content: {"script-src 'self'", "sandbox"}},
		{content + "-Report-Only": {"script-src 'self'"}},
		{"X-Frame-Options": {"DENY"}},
		{"Referrer-Policy": {"no-referrer"}},
	} {
		if other, taken := seen[policyOf(header)]; taken {
			t.Errorf("%v has the sum of %v", header, other)
		}
		seen[policyOf(header)] = header
	}
	same(t, "the sum of no policy", policyOf(http.Header{"Etag": {"a"}}), "")
}

func FuzzAPolicysSumIgnoresItsNonce(f *testing.F) {
	f.Add("script-src 'self' ", "abc+/=", "; style-src 'nonce-x'")
	f.Add("", "", "'nonce-")
	f.Fuzz(func(t *testing.T, before, nonce, after string) {
		sum := func(nonce string) string {
			return policyOf(http.Header{"Content-Security-Policy": {before + " 'nonce-" + nonce + "'" + after}})
		}
		if got := sum(nonce); !strings.Contains(before, "'nonce-") && !strings.Contains(nonce, "'") {
			same(t, "the sum", got, sum("other"))
		}
	})
}
