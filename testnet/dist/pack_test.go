package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"strings"
	"testing"
	"time"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEachSystemGetsItsKindOfPackage(t *testing.T) {
	t.Chdir("../..")
	b := build{program: []byte("program"), version: "1.2.0-rc.1", time: time.Unix(1_800_000_000, 0)}
	for p, want := range map[platform]string{
		{"linux", "arm64"}:   "repute_1.2.0-rc.1_linux_arm64.tar.gz repute_1.2.0~rc.1_arm64.deb",
		{"linux", "386"}:     "repute_1.2.0-rc.1_linux_386.tar.gz repute_1.2.0~rc.1_i386.deb",
		{"darwin", "arm64"}:  "repute_1.2.0-rc.1_darwin_arm64.tar.gz",
		{"windows", "amd64"}: "repute_1.2.0-rc.1_windows_amd64.zip",
	} {
		b.platform = p
		packages, err := b.pack(nil)
		check(t, err)
		var names []string
		for _, f := range packages {
			names = append(names, f.name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%v gets %s", p, got)
		}
	}
}

func TestAZipHoldsTheProgramAndIsTheSameInEveryTimeZone(t *testing.T) {
	t.Chdir("../..")
	b := build{platform{"windows", "amd64"}, []byte("program"), "1.2.0", time.Unix(1_800_000_000, 0).UTC()}
	manual := []file{{name: "docs/keys.md", data: []byte("keys")}}
	first, err := b.archive(manual)
	check(t, err)
	b.time = b.time.In(time.FixedZone("east", 9*3600))
	second, err := b.archive(manual)
	check(t, err)
	if !bytes.Equal(first.data, second.data) {
		t.Error("the time zone shows in the archive")
	}
	archive, err := zip.NewReader(bytes.NewReader(first.data), int64(len(first.data)))
	check(t, err)
	for name, want := range map[string]string{"repute.exe": "program", "docs/keys.md": "keys", "completions/repute.ps1": "PowerShell"} {
		if got, err := fs.ReadFile(archive, "repute_1.2.0_windows_amd64/"+name); err != nil || !strings.Contains(string(got), want) {
			t.Errorf("%s holds %q: %v", name, got, err)
		}
	}
}

func TestACommitsVersionIsOneThatDebianAccepts(t *testing.T) {
	if got := debianVersion("1.2.1-0.20270115080000-0123456789ab+dirty"); got != "1.2.1~0.20270115080000.0123456789ab+dirty" {
		t.Error(got)
	}
}

func TestABadPlatformIsRefusedBeforeAnyBuild(t *testing.T) {
	for _, names := range [][]string{nil, {"linux"}, {"linux/amd64", "macos/arm64"}} {
		if err := release(t.TempDir(), names); err == nil || !strings.Contains(err.Error(), "platform") {
			t.Errorf("%q: %v", names, err)
		}
	}
}
