package credit

import (
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// supplyCeiling is the supply that no dividend or reward may pass. It keeps every sum
// of balances inside an Amount whatever the parameters are, so that the end of
// a membership can never fail. The standard parameters reach it after two centuries
// at ten million members.
const supplyCeiling = 8_000_000_000_000 * One

// mint is the network's totals, as of the dividend numbered Round.
type mint struct {
	Supply  Amount `cbor:"1,keyasint,omitzero"`
	Members int64  `cbor:"2,keyasint,omitzero"`
	Round   int64  `cbor:"3,keyasint,omitzero"`
	// PerMember is what someone who had always been a member would have drawn.
	PerMember Amount `cbor:"4,keyasint,omitzero"`
	Escrowed  Amount `cbor:"5,keyasint,omitzero"`
}

// mints has one record, or none before the first member or credit.
const mints rule.Shelf[mint] = "mm"

// mintNow returns the mint with the dividends that fell due since it was written.
func mintNow(v *rule.View) (mint, error) {
	m, _, err := mints.Get(v)
	due := max(v.Block.Time/(v.Params.DividendSeconds*1000)-m.Round, 0)
	m.Round += due
	if dividend := Amount(v.Params.Dividend); dividend > 0 && m.Members > 0 {
		each := min(Amount(due), m.roundsLeft(dividend)) * dividend
		m.PerMember += each
		m.Supply += each * Amount(m.Members)
	}
	return m, err
}

// roundsLeft counts the dividends that all members can yet be paid in full.
func (m mint) roundsLeft(dividend Amount) Amount {
	return max(supplyCeiling-m.Supply, 0) / Amount(m.Members) / dividend
}

// StartDividend lets an identity draw each dividend that falls due after this
// block's time. It changes nothing for one that draws already.
func StartDividend(c *rule.Change, a identity.Account) error { return setDrawing(c, a, true) }

// StopDividend ends what StartDividend began. The identity keeps what it has drawn.
func StopDividend(c *rule.Change, a identity.Account) error { return setDrawing(c, a, false) }

func setDrawing(c *rule.Change, a identity.Account, drawing bool) error {
	p, m, err := open(c.View, a)
	if err != nil || p.Drawing == drawing {
		return err
	}
	if p.Drawing = drawing; drawing {
		p.Counted = m.PerMember
		m.Members++
	} else {
		p.Counted = 0
		m.Members--
	}
	p.put(c, a)
	mints.Put(c, m)
	return nil
}

// Totals is the network's credits at a view's time.
type Totals struct {
	// Supply is the sum of all balances and Escrowed.
	Supply Amount
	// Escrowed is what Take has taken and Give has not given back.
	Escrowed Amount
	// Members counts the identities that draw the dividend.
	Members int64
	// Dividend is what each of them gets at NextAt, in Unix milliseconds.
	Dividend Amount
	NextAt   int64
}

// TotalsOf reads one record, however many accounts there are.
func TotalsOf(v *rule.View) (Totals, error) {
	m, err := mintNow(v)
	t := Totals{Supply: m.Supply, Escrowed: m.Escrowed, Members: m.Members, Dividend: Amount(v.Params.Dividend), NextAt: (m.Round + 1) * v.Params.DividendSeconds * 1000}
	if t.Dividend > 0 && m.Members > 0 && m.roundsLeft(t.Dividend) == 0 {
		t.Dividend = 0
	}
	return t, err
}
