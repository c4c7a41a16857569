package edgelist

import (
	"fmt"
	"slices"
)

// Web is a list of certifications, with who is a member.
type Web struct {
	*List
	// Member tells for each of IDs whether it is a member.
	Member []bool
}

// ReadWeb joins a file of certifications and a file of members. An identity
// that the second lacks is not a member, and one that the first lacks has no
// certifications. With no membersPath, everyone is a member.
func ReadWeb(linksPath, membersPath string) (*Web, error) {
	links, err := readLinks(linksPath)
	if err != nil {
		return nil, err
	}
	if membersPath == "" {
		return &Web{List: links, Member: slices.Repeat([]bool{true}, len(links.IDs))}, nil
	}
	roster, err := readMembers(membersPath)
	if err != nil {
		return nil, err
	}
	web, linked := &Web{List: links}, len(links.IDs)
	for _, id := range roster.IDs {
		links.add(id)
	}
	if len(links.IDs) > maxIDs {
		return nil, fmt.Errorf("%s and %s have more than the limit of %d identities", linksPath, membersPath, maxIDs)
	}
	var unlisted []string
	for _, id := range links.IDs {
		member, listed := roster.Member[id]
		if !listed {
			unlisted = append(unlisted, id)
		}
		web.Member = append(web.Member, member)
	}
	web.Notices = append(web.Notices, roster.Notices...)
	web.noteAbsent(unlisted, membersPath, "is not a member")
	web.noteAbsent(links.IDs[linked:], linksPath, "has no certifications")
	return web, nil
}

// noteAbsent names an example, because the cause is often two spellings.
func (w *Web) noteAbsent(ids []string, path, effect string) {
	if len(ids) > 0 {
		w.Notices = append(w.Notices, fmt.Sprintf("%+.60q is not in %s, so it %s (%d in all)", ids[0], path, effect, len(ids)))
	}
}
