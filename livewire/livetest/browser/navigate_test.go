package browser

import "testing"

func TestAPathStaysOnTheTestsServer(t *testing.T) {
	const host = "127.0.0.1:1234"
	for _, path := range []string{"/", "/a?b=c#d", "//", "//other.invalid/a?b=c#d", "///other.invalid", "//ann@other.invalid:81/", "//a%2Fb"} {
		_, split := splitURL(t, "http://localhost:8080"+path)
		for verb, given := range map[string]string{"Visit": path, "OpenURL": split} {
			address, err := addressOf(host, given)
			if want := "http://" + host + path; err != nil || address.Host != host || address.String() != want {
				t.Errorf("%s with the path %q would load %v (%v), want %s", verb, path, address, err, want)
			}
		}
	}
}
