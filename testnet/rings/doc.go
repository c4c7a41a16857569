// Package rings measures what colluders gain by vouching for each other under the
// real rules, beside honest identities that get as many vouches on the same days.
package rings
