package main

import (
	"embed"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"
)

// completeWord starts the command line by which the scripts ask what to offer.
// It is answered from the table of commands alone, so that no action can run.
const completeWord = "__complete"

//go:embed completions
var completionScripts embed.FS

func completionCommand() *cli.Command {
	script := func(shell, file string) *cli.Command {
		return &cli.Command{
			Name: shell, Usage: "print the completion script for " + shell,
			Action: func(c *cli.Context) error {
				text, err := completionScripts.ReadFile("completions/" + file)
				if err == nil {
					_, err = c.App.Writer.Write(text)
				}
				return err
			},
		}
	}
	return &cli.Command{
		Name: "completion", Usage: "make a shell complete commands and flags",
		Subcommands: []*cli.Command{
			script("bash", "repute.bash"), script("zsh", "repute.zsh"),
			script("fish", "repute.fish"), script("powershell", "repute.ps1"),
		},
	}
}

// complete prints what the last word could become. That word comes after an
// equals sign, because some shells drop an empty argument.
func complete(w io.Writer, words []string) {
	if len(words) == 0 {
		return
	}
	typed, begun := words[:len(words)-1], strings.TrimPrefix(words[len(words)-1], "=")
	for _, offer := range completionOffers(typed, strings.HasPrefix(begun, "-")) {
		if strings.HasPrefix(offer, begun) {
			say(w, "%s", offer)
		}
	}
}

// completionOffers lists the commands or the flags that may follow some words.
func completionOffers(typed []string, wantsFlag bool) (offers []string) {
	command := &cli.Command{Subcommands: commands()}
	for ; len(command.Subcommands) > 0 && len(typed) > 0; typed = typed[1:] {
		if typed[0] == "help" {
			continue
		}
		if command = command.Command(typed[0]); command == nil {
			return nil
		}
	}
	if !wantsFlag {
		for _, next := range command.Subcommands {
			if !next.Hidden {
				offers = append(offers, next.Name)
			}
		}
		return offers
	}
	if slices.Contains(typed, "--") {
		return nil
	}
	for _, flag := range command.VisibleFlags() {
		offers = append(offers, "--"+flag.Names()[0])
	}
	return append(offers, "--help")
}
