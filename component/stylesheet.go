package component

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"github.com/tdewolff/minify/v2"
	"github.com/tdewolff/minify/v2/css"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/wirelet/wirelet/internal/asset"
)

// addStylesheet minifies some CSS as one file, and returns the name that it is served by.
func addStylesheet(sources []string) (string, error) {
	var joined, minified bytes.Buffer
	for _, source := range sources {
		text, err := decodeStylesheet(source)
		if err != nil {
			return "", fmt.Errorf("its CSS cannot be read: %w", err)
		}
		joined.WriteString(text + "\n")
	}
	if err := css.Minify(minify.New(), &minified, &joined, nil); err != nil {
		return "", fmt.Errorf("its CSS cannot be read: %w", err)
	}
	content := restoreAngles(minified.Bytes())
	name := asset.Hash(content) + ".css"
	asset.Add(name, content)
	return name, nil
}

// decodeStylesheet follows the byte-order mark that some editors leave in a file, which is then embedded.
func decodeStylesheet(source string) (string, error) {
	text, _, err := transform.String(unicode.BOMOverride(transform.Nop), source)
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) {
			return "", fmt.Errorf("line %d is in another encoding: save the file as UTF-8", i+1)
		}
	}
	return text, err
}

var bareAngle = regexp.MustCompile(`([\w-]*rotate):((?:[a-z]+ |(?:[-.\d]+ ){3})?0)((?: [a-z]+)?[;}!])`)

// restoreAngles gives back the unit that the minifier takes from rotate: 0deg. A browser drops rotate: 0.
func restoreAngles(minified []byte) []byte {
	return bareAngle.ReplaceAllFunc(minified, func(declaration []byte) []byte {
		if bytes.HasPrefix(declaration, []byte("--")) {
			return declaration
		}
		return bareAngle.ReplaceAll(declaration, []byte("$1:${2}deg$3"))
	})
}
