package edgelist

import "fmt"

// roster is a list of identities read from a file.
type roster struct {
	// IDs are spelled as in the file, in its order, each once.
	IDs []string
	// Member tells for each of IDs whether it is a member.
	Member map[string]bool
	// Notices tell the user what was skipped or assumed.
	Notices []string
}

// readMembers reads rows of id,member, where member is 1 or 0, true or false,
// yes or no.
func readMembers(path string) (*roster, error) {
	t, err := open(path, membersFormat)
	if err != nil {
		return nil, err
	}
	roster := &roster{Member: map[string]bool{}}
	err = t.each(func(_ int, values []string) error {
		id := values[0]
		member, err := parseMember(values[1])
		if err != nil {
			return err
		}
		switch before, listed := roster.Member[id]; {
		case listed && before != member:
			return fmt.Errorf("an earlier row says the opposite of %.60q; remove one of them", id)
		case listed:
		case len(roster.IDs) == maxIDs:
			return fmt.Errorf("there are more than the limit of %d identities", maxIDs)
		default:
			roster.IDs, roster.Member[id] = append(roster.IDs, id), member
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	roster.Notices = t.notices
	return roster, nil
}
