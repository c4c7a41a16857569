package wallet

import (
	"encoding/pem"
	"errors"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/identity"
)

// A key file has no version number. What a later release adds to it goes into
// a PEM block with ownPrefix and a new label.
const (
	ownPrefix  = "REPUTE "
	knownBlock = ownPrefix + "SECRET"
)

var errNewerFormat = errors.New("upgrade repute")

// parse refuses a key that it could read only in part, as an export or a backup
// would then lose the rest.
func parse(text []byte) (*identity.PrivateKey, error) {
	for block, rest := pem.Decode(text); block != nil; block, rest = pem.Decode(rest) {
		if strings.HasPrefix(block.Type, ownPrefix) && block.Type != knownBlock {
			return nil, fmt.Errorf("it has a block %.40q, which only a newer release reads; %w", block.Type, errNewerFormat)
		}
	}
	return identity.ParsePEM(text)
}
