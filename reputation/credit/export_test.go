package credit

const MaxTransfer = maxTransfer

var ErrRange = errRange

func (a Amount) Sub(b Amount) (Amount, error) { return a.sub(b) }
