// Package falsereports simulates a wave of false reports on the real rules. Its
// test logs what the wave costs its senders and its targets.
package falsereports
