package login

import "context"

// Send calls a stranger's server as a sign-in does: within a time limit, with no
// redirect, and on a connection of its own. It cuts a long answer short.
func Send(ctx context.Context, method, address string, body []byte) (status int, answer []byte, err error) {
	return send(ctx, method, address, body)
}

// Tame makes a stranger's sentence safe to show.
func Tame(text string) string { return tame(text, maxSentence) }
