package wire

// Credits is an identity's credits, beside the network's. Each amount is a
// string of decimal credits, since JavaScript's numbers would round a large one.
type Credits struct {
	Identity        Name   `json:"identity"`
	Balance         string `json:"balance" doc:"Decimal credits, with every dividend so far."`
	Drawing         bool   `json:"drawing" doc:"Whether it draws the dividend, as members of the web of trust do."`
	Dividend        string `json:"dividend" doc:"The decimal credits that each member gets next."`
	DividendSeconds int64  `json:"dividend_seconds"`
	NextDividendAt  int64  `json:"next_dividend_at"`
	Members         int64  `json:"members" doc:"How many identities draw the dividend."`
	Supply          string `json:"supply" doc:"Decimal credits: the sum of all balances."`
}
