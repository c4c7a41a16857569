// Package testbin gives tests the real repute binary, built once per test run.
package testbin

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"sync"
	"testing"
)

// envVar names a binary to test instead of building one.
const envVar = "REPUTE_TEST_BINARY"

const mainPackage = "github.com/repute-net/repute/cmd/repute"

// folder holds the built binary while Run lasts.
var folder string

var binary = sync.OnceValues(func() (string, error) {
	if given := os.Getenv(envVar); given != "" {
		path, err := exec.LookPath(given)
		if err != nil {
			return "", fmt.Errorf("%s does not name a program: %w", envVar, err)
		}
		return filepath.Abs(path)
	}
	path := filepath.Join(folder, "repute")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	// Stamping fails in a checkout that another user owns, as is common in CI.
	build := exec.Command("go", "build", "-buildvcs=false", "-o", path, mainPackage)
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building %s: %w\n%s", mainPackage, err, output)
	}
	return path, nil
})

// Run runs a package's tests and then removes the binary. A package that calls
// Path needs
//
//	func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }
func Run(m *testing.M) int {
	var err error
	if folder, err = os.MkdirTemp("", "repute-testbin-"); err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	defer os.RemoveAll(folder)
	return m.Run()
}

// Path returns the binary, and builds it at the first call.
func Path(tb testing.TB) string {
	tb.Helper()
	if folder == "" {
		tb.Fatal("this package's TestMain must call testbin.Run")
	}
	path, err := binary()
	if err != nil {
		tb.Fatal(err)
	}
	return path
}
