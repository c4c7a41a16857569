package params

// Credit holds the constants of credits. Amounts are in millionths of a credit.
type Credit struct {
	Dividend        int64 `json:"dividend"`
	DividendSeconds int64 `json:"dividend_seconds"`
}

var creditSettings = []setting{
	{"dividend", func(p *Params) *int64 { return &p.Dividend }, 10 * million, 10 * million, 0, million * million},
	{"dividend_seconds", func(p *Params) *int64 { return &p.DividendSeconds }, day, 30, 1, year},
}
