package main

import (
	"bytes"
	"cmp"
	"crypto/md5"
	"fmt"
	"slices"
	"strings"
	"time"
)

const control = `Package: repute
Version: %s
Architecture: %s
Maintainer: The Repute project
Installed-Size: %d
Depends: passwd
Section: net
Priority: optional
Homepage: https://github.com/repute-net/repute
Description: peer-to-peer reputation for pseudonymous keys
 A node of a Repute network, and the commands that talk to one. The service
 is not started by the installation, and its keys outlast a purge.
`

// debianArchs lists the architectures that Debian and Go name differently.
var debianArchs = map[string]string{"386": "i386", "arm": "armhf", "ppc64le": "ppc64el", "mipsle": "mipsel", "mips64le": "mips64el"}

// debianVersion keeps the order of versions: to dpkg it is a tilde that marks
// what comes before a release, and a hyphen would start a revision.
func debianVersion(version string) string {
	return strings.ReplaceAll(strings.Replace(version, "-", "~", 1), "-", ".")
}

func (b build) deb(manual []file) (file, error) {
	installed, err := b.debContents(manual)
	if err != nil {
		return file{}, err
	}
	var size int
	var sums []byte
	for _, f := range installed {
		size += (len(f.data) + 1023) / 1024
		sums = fmt.Appendf(sums, "%x  %s\n", md5.Sum(f.data), f.name) // the only hash that `dpkg --verify` knows
	}
	const scriptsDir = "testnet/dist/debian/"
	scripts, err := read(source{"postinst", scriptsDir + "postinst"}, source{"prerm", scriptsDir + "prerm"}, source{"postrm", scriptsDir + "postrm"})
	if err != nil {
		return file{}, err
	}
	for i := range scripts {
		scripts[i].executable = true
	}
	version, arch := debianVersion(b.version), cmp.Or(debianArchs[b.arch], b.arch)
	about := []file{{name: "control", data: fmt.Appendf(nil, control, version, arch, size)}, {name: "md5sums", data: sums}}
	controlTar, err := tarball(under(".", slices.Concat(about, scripts)), b.time)
	if err != nil {
		return file{}, err
	}
	dataTar, err := tarball(under(".", installed), b.time)
	members := []file{{name: "debian-binary", data: []byte("2.0\n")}, {name: "control.tar.gz", data: controlTar}, {name: "data.tar.gz", data: dataTar}}
	return file{name: fmt.Sprintf("repute_%s_%s.deb", version, arch), data: ar(members, b.time)}, err
}

// debContents holds nothing under /var/lib/repute, so dpkg deletes nothing there.
func (b build) debContents(manual []file) ([]file, error) {
	files, err := read(
		source{"usr/lib/systemd/system/repute.service", unitFile},
		source{"usr/share/bash-completion/completions/repute", completionsDir + "repute.bash"},
		source{"usr/share/zsh/vendor-completions/_repute", completionsDir + "repute.zsh"},
		source{"usr/share/fish/vendor_completions.d/repute.fish", completionsDir + "repute.fish"},
	)
	if err != nil {
		return nil, err
	}
	files[0].data = bytes.ReplaceAll(files[0].data, []byte("/usr/local/bin/"), []byte("/usr/bin/"))
	return slices.Concat(files, under("usr/share/doc/repute", manual), []file{{"usr/bin/repute", b.program, true}}), nil
}

// ar writes the container that deb(5) describes.
func ar(members []file, at time.Time) []byte {
	out := []byte("!<arch>\n")
	for _, m := range members {
		out = fmt.Appendf(out, "%-16s%-12d%-6d%-6d%-8s%-10d`\n", m.name, at.Unix(), 0, 0, "100644", len(m.data))
		out = append(out, m.data...)
		if len(m.data)%2 == 1 {
			out = append(out, '\n')
		}
	}
	return out
}
