package main

import (
	"strings"
	"testing"
)

func TestAMinifierThatLosesAVariableIsCaught(t *testing.T) {
	const source = `export function f(x) { if (x) return; const left = [x]; function g() { return fetch(left) } return g }`
	for minified, want := range map[string]string{
		`export function f(x){function g(){return fetch(Jb)}if(!x){let a=[x];return g}}`: `"Jb"`,
		`export function f(x){`: "unexpected",
		`export function f(x){if(!x){let a=[x];return()=>fetch(a)}}`: "",
	} {
		err := check([]byte(source), []byte(minified))
		if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", minified, err, want)
		}
	}
}
