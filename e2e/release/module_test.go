package release

import (
	"net"
	"net/http"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/wirelet/wirelet/livewire/livetest/browser"
)

// It follows the README's own commands.
func TestTheReadmesCounterRunsInAnotherModule(t *testing.T) {
	t.Parallel()
	runCounter(t, func(app string) {
		_, commands, _ := strings.Cut(read(t, filepath.Join(root, "README.md")), "```sh\ngo mod init")
		commands, _, _ = strings.Cut("go mod init"+commands, "go run .")
		run(t, app, "sh", "-ec", strings.ReplaceAll(commands, "../wirelet", "'"+root+"'")+"go build -o counter .")
	})
}

// A module that Go fetches lacks what git ignores, and every nested module.
func TestTheCounterRunsOnTheModuleAsGoFetchesItFromGit(t *testing.T) {
	t.Parallel()
	runCounter(t, func(app string) {
		run(t, root, "go", "tool", "templ", "generate", "-path", app)
		run(t, app, "sh", "-ec", `
			module=$1 work=$2 scratch=$3
			export GIT_CONFIG_GLOBAL=$scratch/gitconfig
			git config --global user.name test
			git config --global user.email test@example.com
			git config --global "url.file://$scratch/origin.insteadOf" "https://$module"
			git init --quiet --bare "$scratch/origin"
			origin() { git --git-dir="$scratch/origin" -C "$work" --work-tree=. "$@"; }
			origin add --all
			origin commit --quiet --message "The work tree"
			origin tag v0.0.1

			# This made-up version stays out of the real cache, which serves the dependencies.
			export GOPROXY="file://$(go env GOMODCACHE)/cache/download,$(go env GOPROXY)"
			export GOMODCACHE=$scratch/cache GOFLAGS=-modcacherw GONOPROXY=$module GOSUMDB=off
			go mod init example.com/counter
			go mod edit -require="$module@v0.0.1"
			go build -mod=mod -trimpath -o counter .`, "sh", module, root, t.TempDir())
	})
}

// runCounter writes the README's counter to a folder, has it built there, and clicks it.
func runCounter(t *testing.T, build func(app string)) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address, app := listener.Addr().String(), t.TempDir()
	for _, block := range codeBlock.FindAllStringSubmatch(read(t, filepath.Join(root, "README.md")), 2) {
		write(t, filepath.Join(app, "counter."+block[1]), strings.Replace(block[2], "localhost:8080", address, 1))
	}
	build(app)
	listener.Close()

	server := exec.Command(filepath.Join(app, "counter"))
	if err := server.Start(); err != nil {
		t.Fatal(err)
	}
	defer server.Wait()
	defer server.Process.Kill()
	for deadline := time.Now().Add(time.Minute); ; time.Sleep(10 * time.Millisecond) {
		response, err := http.Get("http://" + address)
		if err == nil {
			response.Body.Close()
			break
		}
		if time.Now().After(deadline) {
			t.Fatal(err)
		}
	}
	page := browser.OpenURL(t, "http://"+address+"/")
	page.DoubleClick("button")
	page.ExpectText("button", "Clicked 2 times")
	page.Close()
}
