// Package zone finds the time zone that a browser names. It is safe for concurrent use.
package zone

import (
	"regexp"
	"strings"
	"sync"
	"time"
)

// wellFormed matches "UTC", "Etc/GMT+5" and "America/Argentina/Salta", and no path that leads elsewhere.
var wellFormed = regexp.MustCompile(`^[A-Z][\w+-]{0,19}(/[A-Z][\w+-]{0,19}){0,2}$`)

// renamed gives the present names of zones that browsers call by older ones. Some systems ship only the present ones.
var renamed = map[string]string{
	"Africa/Asmera":         "Africa/Asmara",
	"America/Buenos_Aires":  "America/Argentina/Buenos_Aires",
	"America/Catamarca":     "America/Argentina/Catamarca",
	"America/Coral_Harbour": "America/Atikokan",
	"America/Cordoba":       "America/Argentina/Cordoba",
	"America/Godthab":       "America/Nuuk",
	"America/Indianapolis":  "America/Indiana/Indianapolis",
	"America/Jujuy":         "America/Argentina/Jujuy",
	"America/Louisville":    "America/Kentucky/Louisville",
	"America/Mendoza":       "America/Argentina/Mendoza",
	"Asia/Calcutta":         "Asia/Kolkata",
	"Asia/Katmandu":         "Asia/Kathmandu",
	"Asia/Rangoon":          "Asia/Yangon",
	"Asia/Saigon":           "Asia/Ho_Chi_Minh",
	"Atlantic/Faeroe":       "Atlantic/Faroe",
	"Europe/Kiev":           "Europe/Kyiv",
	"Pacific/Enderbury":     "Pacific/Kanton",
	"Pacific/Ponape":        "Pacific/Pohnpei",
	"Pacific/Truk":          "Pacific/Chuuk",
}

// maxFound is more than there are zones. A file system that ignores case has many more spellings of them.
const maxFound = 1024

// A finder remembers the zones that it has found.
type finder struct {
	load func(name string) (*time.Location, error)

	mu    sync.Mutex
	found map[string]*time.Location
}

var shared = finder{load: time.LoadLocation}

// Find returns the zone of that name, which may be any text. If there is none, it returns UTC and false.
func Find(name string) (_ *time.Location, known bool) { return shared.find(name) }

func (f *finder) find(name string) (_ *time.Location, known bool) {
	// "Local" and the file "localtime" are the server's own zone.
	if !wellFormed.MatchString(name) || strings.HasPrefix(strings.ToLower(name), "local") {
		return time.UTC, false
	}
	f.mu.Lock()
	location := f.found[name]
	f.mu.Unlock()
	if location != nil {
		return location, true
	}
	location, err := f.load(name)
	if present := renamed[name]; err != nil && present != "" {
		location, err = f.load(present)
	}
	if err != nil {
		return time.UTC, false
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.found == nil || len(f.found) >= maxFound {
		f.found = map[string]*time.Location{}
	}
	f.found[name] = location
	return location, true
}
