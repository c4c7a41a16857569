package identity

var ErrBadSignature = errBadSignature
