package scenarios

import (
	"flag"
	"log"
	"testing"

	"github.com/wirelet/wirelet/e2e/engines"
	"github.com/wirelet/wirelet/internal/testing/driver"
)

var engine = flag.String("engine", "chromium", "the browser to test in: chromium, firefox or webkit")

func TestMain(m *testing.M) {
	flag.Parse()
	// Half of the tests mostly wait for the network, so more can run at once than there are processors.
	// Outside Chromium each takes a whole browser.
	parallel := "3"
	switch *engine {
	case "chromium":
		parallel = "6"
	case "firefox":
		driver.Chosen = new(engines.Firefox)
	case "webkit":
		driver.Chosen = engines.WebKit{}
	default:
		log.Fatalf("-engine is chromium, firefox or webkit, not %q", *engine)
	}
	flag.Visit(func(given *flag.Flag) {
		if given.Name == "test.parallel" {
			parallel = given.Value.String()
		}
	})
	if err := flag.Set("test.parallel", parallel); err != nil {
		log.Fatal(err)
	}
	m.Run()
}
