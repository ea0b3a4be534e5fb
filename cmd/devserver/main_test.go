package main

import (
	"io"
	"log"
	"net"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

func TestArgumentsAfterTheDashesAreTheApps(t *testing.T) {
	got, err := parseOptions([]string{"-app", "localhost:1", "--", "-addr", "x", "--"})
	if want := (options{app: "localhost:1", target: ".", appArgs: []string{"-addr", "x", "--"}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestMistakesSayHowToMendThem(t *testing.T) {
	dir := folder(t)
	file := write(t, dir, "notes.txt", "mine")
	for want, args := range map[string][]string{
		"not a host:port":       {"-addr", "3000"},
		"flags go before":       {".", "-addr", ":1"},
		"give a command line":   {"-run", " "},
		"for -run in quotes":    {"-run", "npx", "tailwindcss", "--watch"},
		"not defined: -port":    {"-port", "1"},
		"new takes one folder":  {"new"},
		"is not empty":          {"new", dir},
		"is in no Go module":    {dir},
		"is a file":             {file},
		"no package ./not/here": {"./not/here"},
	} {
		if err := run(t.Context(), args); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", args, err, want)
		}
	}
	if entries, _ := os.ReadDir(filepath.Dir(file)); len(entries) != 1 {
		t.Errorf("the folder now holds %v", entries)
	}
}

func TestOnlyTheDefaultPortGivesWayWhenItIsInUse(t *testing.T) {
	quiet := log.New(io.Discard, "", 0)
	var taken []net.Listener
	for range 2 {
		listener, err := listen("", quiet)
		if err != nil {
			t.Fatal(err)
		}
		defer listener.Close()
		taken = append(taken, listener)
	}
	if _, err := listen(taken[0].Addr().String(), quiet); err == nil || !strings.Contains(err.Error(), "-addr") {
		t.Errorf("got %v", err)
	}
}

func TestAnyFolderNameMakesAModuleName(t *testing.T) {
	for folder, want := range map[string]string{"My App!": "example.com/my-app", "日本": "example.com/app"} {
		if got := moduleName(folder); got != want {
			t.Errorf("%s gives %s", folder, got)
		}
	}
}

func TestGoRunIsKnownWhereverItsCacheIs(t *testing.T) {
	entry := "/71/" + strings.Repeat("7f", 32) + "-d/devserver"
	for program, want := range map[string]bool{
		"/tmp/go-build2736398081/b001/exe/devserver": true,
		"/home/user/.cache/go-build" + entry:         true,
		"/var/cache" + entry:                         true,
		"/home/user/go/bin/devserver":                false,
		"/opt/go-build/devserver":                    false,
	} {
		if got := builtByGoRun(program); got != want {
			t.Errorf("%s: got %v, want %v", program, got, want)
		}
	}
}
