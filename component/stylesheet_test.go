package component

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/wirelet/wirelet/internal/asset"
)

func stylesheetOf(sources ...string) (string, error) {
	var with []Option
	for _, source := range sources {
		with = append(with, CSS(source))
	}
	kind, err := newKind("x-styled", with)
	if err != nil {
		return "", err
	}
	return kind.Stylesheet, nil
}

func TestAStylesheetIsTheSameHoweverItWasSaved(t *testing.T) {
	const source = `p::before { content: "é😀" }`
	little, big := "\xff\xfe", "\xfe\xff"
	for _, unit := range utf16.Encode([]rune(source)) {
		little += string([]byte{byte(unit), byte(unit >> 8)})
		big += string([]byte{byte(unit >> 8), byte(unit)})
	}
	want, _ := stylesheetOf(source, source)
	for _, saved := range []string{"\uFEFF" + source, little, big} {
		if got, err := stylesheetOf(saved, saved); got != want || err != nil {
			t.Errorf("%.6q gave %s, %v; want %s", saved, got, err, want)
		}
	}
}

func TestAStylesheetInACodePageIsRefused(t *testing.T) {
	_, err := stylesheetOf("p::before {\n\tcontent: \"\xe9\";\n}")
	if err == nil || !strings.Contains(err.Error(), "line 2") || !strings.Contains(err.Error(), "UTF-8") {
		t.Errorf("got %v", err)
	}
}

func TestAZeroAngleKeepsItsUnit(t *testing.T) {
	for source, want := range map[string]string{
		"a { rotate: 0deg; offset-rotate: auto 0turn }": "a{rotate:0deg;offset-rotate:auto 0deg}",
		"a { rotate: 0 0 1 0deg !important }":           "a{rotate:0 0 1 0deg!important}",
		"a { rotate: 0deg x } b { rotate: 0 1 0 5deg }": "a{rotate:0deg x}b{rotate:0 1 0 5deg}",
		"a { --rotate: 0; top: 0px }":                   "a{--rotate:0;top:0}",
	} {
		name, err := stylesheetOf(source)
		served := httptest.NewRecorder()
		asset.Serve(served, httptest.NewRequest(http.MethodGet, "/", nil), name)
		if got := served.Body.String(); got != want || err != nil {
			t.Errorf("%s gave %s, %v", source, got, err)
		}
	}
}
