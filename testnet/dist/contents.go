package main

import (
	"fmt"
	"os"
	"slices"
	"strings"
)

const (
	completionsDir = "cmd/repute/completions/"
	unitFile       = "testnet/systemd/repute.service"
)

// file is a member of an archive, or an archive.
type file struct {
	name       string
	data       []byte
	executable bool
}

// source says under which name a file of the repository is packed.
type source struct{ name, path string }

func read(sources ...source) ([]file, error) {
	files := make([]file, len(sources))
	for i, s := range sources {
		data, err := os.ReadFile(s.path)
		if err != nil {
			return nil, err
		}
		files[i] = file{name: s.name, data: data}
	}
	return files, nil
}

// readManual takes only what git tracks, so that no stray file is published.
func readManual() ([]file, error) {
	listed, err := output(nil, "git", "ls-files", "-z", "README.md", "docs")
	if err != nil {
		return nil, err
	}
	var sources []source
	for path := range strings.SplitSeq(strings.TrimSuffix(listed, "\x00"), "\x00") {
		sources = append(sources, source{path, path})
	}
	return read(sources...)
}

func under(folder string, files []file) []file {
	moved := slices.Clone(files)
	for i := range moved {
		moved[i].name = folder + "/" + moved[i].name
	}
	return moved
}

// pack returns what is published for a build.
func (b build) pack(manual []file) ([]file, error) {
	archive, err := b.archive(manual)
	if err != nil || b.os != "linux" {
		return []file{archive}, err
	}
	deb, err := b.deb(manual)
	return []file{archive, deb}, err
}

func (b build) archive(manual []file) (file, error) {
	var sources []source
	for _, script := range []string{"repute.bash", "repute.zsh", "repute.fish", "repute.ps1"} {
		sources = append(sources, source{"completions/" + script, completionsDir + script})
	}
	program, extension, write := "repute", ".tar.gz", tarball
	switch b.os {
	case "linux":
		sources = append(sources, source{"repute.service", unitFile})
	case "windows":
		program, extension, write = "repute.exe", ".zip", zipped
	}
	extras, err := read(sources...)
	if err != nil {
		return file{}, err
	}
	name := fmt.Sprintf("repute_%s_%s_%s", b.version, b.os, b.arch)
	data, err := write(under(name, slices.Concat(manual, extras, []file{{program, b.program, true}})), b.time)
	return file{name: name + extension, data: data}, err
}
