// Command dist builds a release: an archive for each platform, a Debian package
// for each Linux one, and their checksums. One commit and one Go version give
// the same bytes anywhere. Run it from the top of the repository, by `make dist`.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const sumsFile = "SHA256SUMS"

func main() {
	out := flag.String("out", "dist", "write the release to this folder")
	flag.Parse()
	if err := release(*out, flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

func release(out string, names []string) error {
	platforms, err := parsePlatforms(names)
	if err != nil {
		return err
	}
	manual, err := readManual()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	// A run that fails must not leave the last one's checksums over its own files.
	if err := os.Remove(filepath.Join(out, sumsFile)); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	var sums strings.Builder
	for _, p := range platforms {
		b, err := compile(p)
		if err != nil {
			return err
		}
		packages, err := b.pack(manual)
		if err != nil {
			return err
		}
		for _, f := range packages {
			path := filepath.Join(out, f.name)
			if err := os.WriteFile(path, f.data, 0o644); err != nil {
				return err
			}
			fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(f.data), f.name)
			fmt.Println(path)
		}
	}
	return os.WriteFile(filepath.Join(out, sumsFile), []byte(sums.String()), 0o644)
}

type platform struct{ os, arch string }

// parsePlatforms sorts them, so that their order does not show in the checksums.
func parsePlatforms(names []string) ([]platform, error) {
	if len(names) == 0 {
		return nil, errors.New("name at least one platform, such as linux/amd64")
	}
	known, err := output(nil, "go", "tool", "dist", "list")
	if err != nil {
		return nil, err
	}
	var platforms []platform
	for _, name := range slices.Compact(slices.Sorted(slices.Values(names))) {
		if !slices.Contains(strings.Fields(known), name) {
			return nil, fmt.Errorf("%q is not a platform; `go tool dist list` names them", name)
		}
		system, arch, _ := strings.Cut(name, "/")
		platforms = append(platforms, platform{system, arch})
	}
	return platforms, nil
}
