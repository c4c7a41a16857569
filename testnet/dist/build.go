package main

import (
	"debug/buildinfo"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// build is the program for one platform.
type build struct {
	platform
	program []byte
	// version is the one that the program prints, without its "v".
	version string
	// time is the commit's.
	time time.Time
}

// pinned overrides the settings by which a developer's Go could change the result.
var pinned = []string{"CGO_ENABLED=0", "GOFLAGS=-mod=readonly", "GOWORK=off", "GOAMD64=v1", "GOARM64=v8.0", "GOARM=7", "GOFIPS140=off"}

// compile leaves the version to Go, which derives it from the tag or the commit
// just as it does for `make build` and `go install`.
func compile(p platform) (build, error) {
	b := build{platform: p}
	dir, err := os.MkdirTemp("", "repute-dist-")
	if err != nil {
		return b, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "repute")
	env := append([]string{"GOOS=" + p.os, "GOARCH=" + p.arch}, pinned...)
	if _, err := output(env, "go", "build", "-trimpath", "-buildvcs=true", "-ldflags=-s -w", "-o", path, "./cmd/repute"); err != nil {
		return b, err
	}
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return b, err
	}
	for _, setting := range info.Settings {
		if setting.Key == "vcs.time" {
			if b.time, err = time.Parse(time.RFC3339, setting.Value); err != nil {
				return b, err
			}
		}
	}
	version, stamped := strings.CutPrefix(info.Main.Version, "v")
	if !stamped || b.time.IsZero() {
		return b, errors.New("the build names no commit; make the release in a git clone, not in a worktree or an export")
	}
	b.version = version
	b.program, err = os.ReadFile(path)
	return b, err
}

// output runs a command with further environment variables.
func output(env []string, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	text, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, strings.Join(args, " "), err)
	}
	return string(text), nil
}
