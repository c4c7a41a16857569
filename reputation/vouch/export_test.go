package vouch

func (e Epoch) End() int64 { return e.end() }
