// Package refusal is the error for a broken rule. It keeps "this input is
// wrong" apart from "this machine failed": only a refusal may count against
// a block, an event or the peer that sent it.
package refusal

import (
	"errors"
	"fmt"
)

// Code is the stable name of a rule, as the API reports it.
type Code string

// Error says which rule was broken, and how.
type Error struct {
	Code    Code
	Message string
}

func (e *Error) Error() string { return e.Message }

// New returns a refusal with a formatted message.
func New(code Code, format string, args ...any) error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

// As returns the refusal in err's chain, if there is one.
func As(err error) (*Error, bool) {
	return errors.AsType[*Error](err)
}

// CodeOf returns the code of the refusal in err's chain, or "" for nil and
// for any other kind of error.
func CodeOf(err error) Code {
	if r, ok := As(err); ok {
		return r.Code
	}
	return ""
}

// Fault returns err if it is this machine's own failure, and nil for a refusal.
func Fault(err error) error {
	if CodeOf(err) != "" {
		return nil
	}
	return err
}
