package zone

import (
	"archive/zip"
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestEveryZoneOfTheDatabaseIsFound(t *testing.T) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	database, err := zip.OpenReader(filepath.Join(strings.TrimSpace(string(root)), "lib/time/zoneinfo.zip"))
	if err != nil {
		t.Skip("this Go has no zones of its own:", err)
	}
	defer database.Close()
	for _, file := range database.File {
		if location, known := Find(file.Name); !known || location.String() != file.Name {
			t.Errorf("%s is %v", file.Name, location)
		}
	}
}

func TestAnOldNameIsFoundOnASystemThatHasOnlyThePresentOne(t *testing.T) {
	f := finder{load: func(name string) (*time.Location, error) {
		if renamed[name] != "" {
			return nil, fs.ErrNotExist
		}
		return time.LoadLocation(name)
	}}
	for old, present := range renamed {
		if location, _ := f.find(old); location.String() != present {
			t.Errorf("%s is %v", old, location)
		}
	}
}

func TestAMachineWithNoZonesGivesUTCAndRemembersNoName(t *testing.T) {
	f := finder{load: func(string) (*time.Location, error) { return nil, fs.ErrNotExist }}
	if location, known := f.find("Europe/Kiev"); known || location != time.UTC || len(f.found) > 0 {
		t.Errorf("got %v, %v, and %d are remembered", location, known, len(f.found))
	}
}

func TestWhatIsRememberedIsBounded(t *testing.T) {
	f := finder{load: func(name string) (*time.Location, error) { return time.FixedZone(name, 0), nil }}
	for i := range 3 * maxFound {
		first, _ := f.find(fmt.Sprint("Zone", i))
		if again, _ := f.find(fmt.Sprint("Zone", i)); again != first || len(f.found) > maxFound {
			t.Fatalf("after %d names, %d are remembered", i, len(f.found))
		}
	}
}

func FuzzOnlyAZonesNameIsLookedUp(f *testing.F) {
	for _, name := range []string{
		"Europe/Paris", "", "Local", "LOCALTIME", "localtime", "../zoneinfo/UTC", "/UTC", "Europe/../UTC", `Europe\Paris`, "C:UTC",
		"Europe/", "UTC\n", "UTC\x00", "posix/UTC", "zone.tab", strings.Repeat("A", 5000),
	} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		careful := finder{load: func(name string) (*time.Location, error) {
			if !fs.ValidPath(name) || strings.ContainsAny(name, ".:\\\x00\n") || len(name) > 64 || strings.EqualFold(name, "localtime") {
				t.Errorf("%q was looked up", name)
			}
			return time.LoadLocation(name)
		}}
		if location, known := careful.find(name); location == time.Local || !known && location != time.UTC {
			t.Errorf("%q is %v", name, location)
		}
	})
}
