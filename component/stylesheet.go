package component

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/tdewolff/minify/v2"
	"github.com/tdewolff/minify/v2/css"

	"github.com/wirelet/wirelet/internal/asset"
)

// addStylesheet minifies CSS, and returns the name that it is served by.
func addStylesheet(source string) (string, error) {
	var minified bytes.Buffer
	// A byte-order mark is left by some editors in a file that is then embedded.
	if err := css.Minify(minify.New(), &minified, strings.NewReader(strings.TrimPrefix(source, "\uFEFF")), nil); err != nil {
		return "", fmt.Errorf("its CSS cannot be read: %w", err)
	}
	name := asset.Hash(minified.Bytes()) + ".css"
	asset.Add(name, minified.Bytes())
	return name, nil
}
