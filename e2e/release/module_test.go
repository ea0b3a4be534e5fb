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

// It follows the README's own commands, on a copy of the README's own counter.
func TestTheReadmesCounterRunsInAnotherModule(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	address := listener.Addr().String()
	listener.Close()

	app, readme := t.TempDir(), read(t, filepath.Join(root, "README.md"))
	for _, block := range codeBlock.FindAllStringSubmatch(readme, 2) {
		write(t, filepath.Join(app, "counter."+block[1]), strings.Replace(block[2], "localhost:8080", address, 1))
	}
	_, commands, _ := strings.Cut(readme, "```sh\ngo mod init")
	commands, _, _ = strings.Cut("go mod init"+commands, "go run .")
	run(t, app, "sh", "-ec", strings.ReplaceAll(commands, "../wirelet", "'"+root+"'")+"go build -o counter .")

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
