package attack

import (
	"fmt"
	"strconv"
)

func method(o Options, honest int) []string {
	ties := fmt.Sprintf("Each knows %d who came before it, and rates a third of its friends.", acquaintances)
	if o.Graph != nil {
		ties = fmt.Sprintf("They are the best connected of the edge list's %d, arrive in that order, and rate as it says.", len(o.Graph.IDs))
	}
	return []string{
		fmt.Sprintf("The community has %d people: %d%% came in the %d days before the attack, and the rest come during its first year. %s", honest, settledShare, historyDays, ties),
		fmt.Sprintf("About %d%% run a node, %d%% have only a browser key, and the rest a wallet. Nobody distrusts or reports a Sybil, so these are the figures of an attack that goes unnoticed.", nodeShare, browserShare),
		fmt.Sprintf("The real rules judge signed events under the standard parameters, in steps of a day up to day %d and then of %d days. %d blocks stand for a step's thousands, and one challenge for a node's many. Work is sampled, not done.", dailyUntil, longStep, stepBlocks),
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
