package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

// sumFile has a line for each file of dist, with a hash of that file and of all that it was made from.
// It only saves time: without it, a build gives the same files.
const sumFile = "dist.sum"

// lastBuild knows which files of dist need no new search.
type lastBuild struct {
	dist, sums string
	// tools is the text of everything that decides what shrink returns.
	tools []byte
}

func readLastBuild(root string) (lastBuild, error) {
	sums, err := os.ReadFile(filepath.Join(root, sumFile))
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return lastBuild{}, err
	}
	last := lastBuild{dist: filepath.Join(root, "dist"), sums: string(sums)}
	scripts, _ := filepath.Glob("*.js") // the pattern is valid
	for _, file := range append(scripts, "main.go", "../../../package-lock.json") {
		text, err := os.ReadFile(file)
		if err != nil {
			return last, err
		}
		last.tools = append(last.tools, text...)
	}
	return last, nil
}

// result returns a file of dist, and whether it is what shrink would make of bundled.
func (b lastBuild) result(entry string, bundled []byte) ([]byte, bool) {
	code, err := os.ReadFile(filepath.Join(b.dist, entry))
	return code, err == nil && strings.Contains(b.sums, b.line(entry, bundled, code))
}

func (b lastBuild) line(entry string, bundled, code []byte) string {
	return fmt.Sprintf("%s %x\n", entry, sha256.Sum256(fmt.Appendf(nil, "%q %q %q", b.tools, bundled, code)))
}
