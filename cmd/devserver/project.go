package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

// A project is the app's place on the disk. Its paths are absolute and free of symbolic links.
type project struct {
	dir     string // the main package
	root    string // its module
	scratch string // binaries and text files, removed at exit
}

// openProject finds target, a folder or an import path.
func openProject(ctx context.Context, target string) (*project, error) {
	dir := target
	if info, err := os.Stat(target); err != nil {
		if dir, err = output(ctx, ".", nil, "go", "list", "-find", "-f", "{{.Dir}}", "--", target); err != nil {
			return nil, fmt.Errorf("no package %s: %w", target, err)
		}
		if dir == "" || strings.Contains(dir, "\n") {
			return nil, fmt.Errorf("%s is not one package: name the app's main package", target)
		}
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file: name the folder of the app's main package", target)
	}
	dir, err := filepath.Abs(dir)
	if err == nil {
		dir, err = filepath.EvalSymlinks(dir)
	}
	if err != nil {
		return nil, err
	}
	root := dir
	for !exists(filepath.Join(root, "go.mod")) {
		if root == filepath.Dir(root) {
			return nil, fmt.Errorf("%s is in no Go module: start an app with \"devserver new DIR\"", dir)
		}
		root = filepath.Dir(root)
	}
	scratch, err := os.MkdirTemp("", "devserver-")
	if err != nil {
		return nil, err
	}
	return &project{dir: dir, root: root, scratch: scratch}, nil
}

// goCommand runs go in the main package's folder.
func (p *project) goCommand(ctx context.Context, args ...string) (string, error) {
	return output(ctx, p.dir, []string{"GOTMPDIR=" + p.scratch, "GOBIN=" + p.scratch}, "go", args...)
}

// short names a file relative to the module, if it is in it.
func (p *project) short(path string) string {
	if within(p.root, path) {
		path, _ = filepath.Rel(p.root, path)
	}
	return filepath.ToSlash(path)
}

// output runs a program and returns what it printed. If it fails, the error is what it complained of.
func output(ctx context.Context, dir string, env []string, program string, args ...string) (string, error) {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	isolate(cmd)
	cmd.Cancel = func() error {
		kill(cmd.Process)
		return nil
	}
	err := cmd.Run()
	if complaint := strings.TrimSpace(stderr.String()); err != nil && complaint != "" {
		err = errors.New(complaint)
	}
	return strings.TrimSpace(stdout.String()), err
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// within reports whether path is dir or lies below it.
func within(dir, path string) bool {
	return path == dir || strings.HasPrefix(path, strings.TrimSuffix(dir, string(filepath.Separator))+string(filepath.Separator))
}
