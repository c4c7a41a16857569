package main

import (
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

const (
	proofAndSecretUsage = "PROOF [SECRET|@FILE|-]"
	maxSecretFileBytes  = 1 << 10
)

func proofSteps() []*cli.Command {
	return []*cli.Command{
		{
			Name: "start", Usage: "start a Sybil proof, with a deposit and a new secret", ArgsUsage: "POOL",
			Flags: actFlags(yesFlag()), Action: poolStep(client.StartProof, readPoolChoice),
		},
		{
			Name: "secret", Usage: "print a proof's secret, for your other identities", ArgsUsage: "PROOF",
			Flags: nodeFlags(), Action: askAbout(askProofSecret, func(w io.Writer, s wire.ProofSecret) { say(w, "%s", s.Secret) }),
		},
		{
			Name: "enroll", Usage: "put this identity's place into a proof, with a deposit", ArgsUsage: proofAndSecretUsage,
			Flags: actFlags(yesFlag()), Action: poolStep(client.EnrollInProof, readProofChoice),
		},
		{
			Name: "steal", Usage: "show the secret during enrollment, and take all deposits", ArgsUsage: proofAndSecretUsage,
			Flags: actFlags(yesFlag()), Action: poolStep(client.StealDeposits, readProofChoice),
		},
		{
			Name: "claim", Aliases: []string{"reveal"}, Usage: "reveal the secret after enrollment, and claim the payment", ArgsUsage: proofAndSecretUsage,
			Flags:  actFlags(yesFlag(), &cli.BoolFlag{Name: "replace", Usage: "replace a claim that stands, which cuts the payment", DisableDefaultText: true}),
			Action: poolStep(client.ClaimPayment, readProofChoice),
		},
	}
}

func readProofChoice(c *cli.Context) (wire.ProofChoice, error) {
	choice := wire.ProofChoice{Proof: c.Args().First(), Secret: c.Args().Get(1), Replace: c.Bool("replace")}
	var text []byte
	var err error
	switch {
	case c.NArg() < 1 || c.NArg() > 2:
		return choice, wrongPoolArguments(c)
	case choice.Secret == "-":
		text, err = textfile.ReadFrom(c.App.Reader, "standard input", maxSecretFileBytes)
	case strings.HasPrefix(choice.Secret, "@"):
		text, err = textfile.Read(choice.Secret[1:], maxSecretFileBytes)
	default:
		return choice, nil
	}
	if choice.Secret = strings.TrimSpace(string(text)); err == nil && choice.Secret == "" {
		err = usagef("%s holds no secret; `repute pool secret PROOF` prints it on the node that started the proof", c.Args().Get(1))
	}
	return choice, err
}

// askProofSecret warns on standard error, so that the secret alone can go to a file.
func askProofSecret(c *cli.Context, node *client.Client, proof string) (wire.ProofSecret, error) {
	secret, err := node.ProofSecret(c.Context, proof)
	if err == nil {
		say(c.App.ErrWriter, "Whoever knows this secret during enrollment can take all deposits. Give it only to identities that are yours.")
	}
	return secret, err
}
