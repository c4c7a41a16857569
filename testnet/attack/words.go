package attack

import (
	"fmt"
	"strconv"
	"strings"
)

func method(o Options, honest int) []string {
	ties := fmt.Sprintf("Each knows %d who came before it, and rates a third of its friends.", acquaintances)
	if o.Graph != nil {
		ties = fmt.Sprintf("They are the best connected of the edge list's %d, arrive in that order, and rate as it says.", len(o.Graph.IDs))
	}
	rules := "the standard parameters"
	if len(o.Set) > 0 {
		rules += " with " + strings.Join(o.Set, ", ")
	}
	return []string{
		fmt.Sprintf("The community has %d people: %d%% came in the %d days before the attack, and the rest come during its first year. %s", honest, settledShare, historyDays, ties),
		fmt.Sprintf("About %d%% run a node, %d%% have only a browser key, and the rest a wallet. Unless a scenario says otherwise, nobody notices the attack, so no Sybil is distrusted or reported.", nodeShare, browserShare),
		fmt.Sprintf("The real rules judge signed events under %s, in steps of a day up to day %d and then of %d days. %d blocks stand for a step's thousands, and one challenge for a node's many. Work is sampled, not done.", rules, dailyUntil, longStep, stepBlocks),
	}
}

// grouped writes a count with commas.
func grouped(n int64) string {
	text := strconv.FormatInt(n, 10)
	for at := len(text) - 3; at > 0; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

// Terms words the attacker's budget and the size of the run.
func (r Report) Terms() string {
	b := r.Budget
	return strings.TrimSpace(fmt.Sprintf("Attacker: %.4g hashes a second, %d%% uptime, %s credits, %d corrupted members and %d%% of the mining. Honest people: %d. Days: %d. Seed: %d. %s",
		b.HashRate, b.Uptime, grouped(int64(b.Credits)), b.Corrupted, b.MinerShare, r.Honest, r.Days, r.Seed, r.Warning))
}

// Headline words what the attacker did.
func (o Outcome) Headline() string {
	return fmt.Sprintf("%s Registrations: %s.", o.Summary, grouped(o.Registrations))
}

// Cells words the Sybils admitted on each day, and then the honest refused on each.
func (v Verdict) Cells() []string {
	var admitted, refused []string
	for _, c := range v.Days {
		admitted = append(admitted, grouped(c.SybilsAdmitted))
		refused = append(refused, fmt.Sprintf("%d (%.0f%%)", c.HonestRefused, c.refusedPercent()))
	}
	return append(admitted, refused...)
}

func (c Count) refusedPercent() float64 {
	return 100 * float64(c.HonestRefused) / float64(max(c.Honest, 1))
}
