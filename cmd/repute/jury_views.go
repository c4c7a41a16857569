package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
)

func juryVoteText(vote *wire.JuryVote) string {
	if vote == nil {
		return "none yet"
	}
	text := strings.ReplaceAll(vote.Outcome, "_", " ")
	if vote.Severity > 0 {
		text += fmt.Sprintf(" (severity %d of %d)", vote.Severity, jury.MaxSeverity)
	}
	return text
}

func juryMatter(k wire.JuryCase) string {
	if k.Plea {
		return "its revocation"
	}
	return k.Reason + " in " + k.Context
}

func describeJuryCases(w io.Writer, page wire.JuryCases) {
	list(w, page.Cases, "No cases.", row{"CASE", "ABOUT", "MATTER", "STAGE", "VERDICT"}, func(k wire.JuryCase) row {
		return row{k.ID, k.Target.Words, juryMatter(k), k.Stage, juryVoteText(k.Verdict)}
	})
	if page.Next != "" {
		say(w, "More follow with --after %s", page.Next)
	}
}

func juryCaseRows(k wire.JuryCase) []row {
	rows := []row{{"Case", k.ID}, {"About", k.Target.Words}, {"Matter", juryMatter(k)}}
	if !k.Plea {
		rows = append(rows, row{"Reporter", k.Reporter.Words})
	}
	for i, r := range k.Rounds {
		if r.Evidence != "" {
			rows = append(rows, row{[]string{"Evidence", "New evidence"}[min(i, 1)], "`repute blob get " + r.Evidence + " --out FILE`"})
		}
	}
	stage := k.Stage
	if k.Until > 0 {
		stage += fmt.Sprintf(", until %s and block %d are both reached", localTime(k.Until), k.UntilHeight)
	}
	return append(rows, row{"Stage", stage}, row{"Verdict", juryVoteText(k.Verdict)})
}

func describeJuryCase(w io.Writer, k wire.JuryCase) {
	rows := juryCaseRows(k)
	if k.Fine > 0 {
		rows = append(rows, row{"Reporter's fine", number(k.Fine)})
	}
	if k.Appellant != "" {
		rows = append(rows, row{"May appeal", k.Appellant})
	}
	table(w, rows...)
	for i, r := range k.Rounds {
		say(w, "")
		say(w, "%s of %d, with a quorum of %d; verdict: %s", []string{"Jury", "Appeal jury"}[min(i, 1)], r.Size, r.Quorum, juryVoteText(r.Verdict))
		list(w, r.Seats, "Nobody is seated.", row{"JUROR", "SEATED BY", "VOTE", "BALANCE"}, func(s wire.JurySeat) row {
			by, vote := "ticket", "none"
			if s.Filled {
				by = "being a founder"
			}
			if s.Vote != nil {
				vote = juryVoteText(s.Vote)
			} else if s.Committed {
				vote = "sealed"
			}
			return row{s.Words, by, vote, fmt.Sprintf("%+d", s.Paid)}
		})
	}
}

func describeJuryDuty(w io.Writer, duty wire.JuryDuty) {
	say(w, "Draw: %s.", duty.Why)
	if duty.Revoked {
		say(w, "This identity is revoked; `repute appeal` asks a jury to reinstate it.")
	}
	if len(duty.Tasks) == 0 {
		say(w, "No case waits for you.")
	}
	for _, task := range duty.Tasks {
		say(w, "")
		table(w, append(juryCaseRows(task.Case), row{"Your part", juryStepText(task)})...)
	}
}

func juryStepText(task wire.JuryTask) string {
	switch k := task.Case; juror.Step(task.Step) {
	case juror.MustVote:
		return fmt.Sprintf("`repute jury vote %s %s`", k.ID, strings.Join(k.Choices, "|"))
	case juror.Sealed:
		return fmt.Sprintf("you voted %s; keep this node running, so that it reveals the vote", juryVoteText(task.Vote))
	case juror.MayAppeal:
		return fmt.Sprintf("you may appeal, with `repute appeal %s`", k.ID)
	default:
		return "another node sealed your vote; keep that one running, so that it reveals the vote"
	}
}
