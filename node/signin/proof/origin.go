package proof

import (
	"errors"
	"fmt"
	"net/netip"
	"net/url"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/net/idna"
)

// maxURLBytes is the length of the longest URL that NormalizeOrigin reads.
const maxURLBytes = 8 << 10

var (
	dnsName = regexp.MustCompile(`^([a-z0-9_-]{1,63}\.)*[a-z0-9_-]{1,63}$`)
	// A browser reads a host that ends in a number, such as 127.1, as an address.
	endsInNumber = regexp.MustCompile(`(^|\.)([0-9]+|0x[0-9a-f]*)$`)
	// browserNames maps names as browsers do, which allow an underscore.
	browserNames = idna.New(idna.MapForLookup(), idna.BidiRule(), idna.StrictDomainName(false), idna.CheckHyphens(false))
)

// NormalizeOrigin returns the origin of a URL as a browser writes it:
// scheme://host[:port], in lower-case ASCII, with no default port. The scheme
// must be https, or http on loopback.
func NormalizeOrigin(address string) (string, error) {
	if len(address) > maxURLBytes {
		return "", fmt.Errorf("a URL may have at most %d bytes", maxURLBytes)
	}
	u, err := url.Parse(address)
	if err != nil || u.Scheme != "https" && u.Scheme != "http" || u.Hostname() == "" {
		return "", fmt.Errorf("%.200q is not a URL such as https://forum.example", address)
	}
	if u.User != nil {
		return "", errors.New("a URL with a name or password before its host can pass for another site; leave them out")
	}
	host, loopback, err := normalizeHost(u.Hostname(), strings.HasPrefix(u.Host, "["))
	if err != nil {
		return "", err
	}
	if u.Scheme == "http" && !loopback {
		return "", fmt.Errorf("http://%s can be read and changed on its way; use https, or http on loopback only", host)
	}
	if u.Port() != "" {
		port, err := strconv.ParseUint(u.Port(), 10, 16)
		if err != nil || port == 0 {
			return "", fmt.Errorf("%.20q is not a port from 1 to 65535", u.Port())
		}
		if usual := u.Scheme == "http" && port == 80 || u.Scheme == "https" && port == 443; !usual {
			host += ":" + strconv.FormatUint(port, 10)
		}
	}
	return u.Scheme + "://" + host, nil
}

func normalizeHost(given string, bracketed bool) (host string, loopback bool, err error) {
	if ip, err := netip.ParseAddr(given); err == nil && ip.Is6() == bracketed && ip.Zone() == "" && !ip.Is4In6() {
		if bracketed {
			return "[" + ip.String() + "]", ip.IsLoopback(), nil
		}
		return ip.String(), ip.IsLoopback(), nil
	}
	host, err = browserNames.ToASCII(given)
	if err == nil {
		// What the first pass encodes, only a second one checks.
		host, err = browserNames.ToASCII(host)
	}
	if err != nil || bracketed || len(host) > 253 || !dnsName.MatchString(host) || endsInNumber.MatchString(host) {
		return "", false, fmt.Errorf("%.200q is neither a host name nor an IP address", given)
	}
	return host, host == "localhost" || strings.HasSuffix(host, ".localhost"), nil
}
