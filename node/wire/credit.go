package wire

// Credits is an identity's credits, beside the network's. Each amount is a
// string of decimal credits, since JavaScript's numbers would round a large one.
type Credits struct {
	Identity          Name   `json:"identity"`
	Balance           string `json:"balance" doc:"Decimal credits, with every dividend so far: spendable plus maturing."`
	Spendable         string `json:"spendable" doc:"The decimal credits that it can spend now."`
	Maturing          string `json:"maturing" doc:"Decimal credits from mining that are too young to spend."`
	Drawing           bool   `json:"drawing" doc:"Whether it draws the dividend, as members of the web of trust do."`
	Dividend          string `json:"dividend" doc:"The decimal credits that each member gets next."`
	DividendSeconds   int64  `json:"dividend_seconds"`
	NextDividendAt    int64  `json:"next_dividend_at"`
	Members           int64  `json:"members" doc:"How many identities draw the dividend."`
	Supply            string `json:"supply" doc:"Decimal credits: the sum of all balances and of what is escrowed."`
	Escrowed          string `json:"escrowed" doc:"The decimal credits that pools hold as fees, deposits and funds."`
	BlockReward       string `json:"block_reward" doc:"The decimal credits that a block pays its miner."`
	RewardDelayBlocks int64  `json:"reward_delay_blocks" doc:"After how many blocks a reward can be spent."`
}

// Transfer asks the node to pay another identity.
type Transfer struct {
	To     string `json:"to" doc:"The receiver's words or key."`
	Amount string `json:"amount" maxLength:"40" doc:"Decimal credits, such as 12 or 0.25."`
}
