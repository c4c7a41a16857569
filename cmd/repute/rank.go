package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/edgelist"
	"github.com/repute-net/repute/reputation/eigentrust"
)

func rankCommand() *cli.Command {
	return &cli.Command{
		Name: "rank", Usage: "compute trust from a file of ratings", ArgsUsage: "FILE",
		Description: "Each row of FILE is source,target[,rating[,time]]. A rating is from -10 to 10, and 1 if missing.",
		Flags: []cli.Flag{
			&cli.GenericFlag{Name: "trusted", Value: &trustedIDs{}, Usage: "let trust flow from `ID`; repeat it for several"},
			&cli.IntFlag{Name: "reach", Base: 10, DefaultText: "any number",
				Usage: fmt.Sprintf("let trust travel along `N` ratings in a row; a network's standard is %d", params.Standard().TrustReach)},
			jsonFlag(),
		},
		Action: rankFile,
	}
}

// trustedIDs collects a repeated flag. A StringSliceFlag would split an ID
// such as "Lee, Ann" at its comma.
type trustedIDs []string

func (ids *trustedIDs) String() string { return strings.Join(*ids, " ") }

func (ids *trustedIDs) Set(id string) error {
	*ids = append(*ids, strings.TrimSpace(id))
	return nil
}

// rankedID is one entry of what `trust rank` prints.
type rankedID struct {
	ID    string  `json:"id"`
	Trust float64 `json:"trust"`

	distrusted bool
}

func rankFile(c *cli.Context) error {
	path, err := argument(c)
	if err != nil {
		return err
	}
	trusted, _ := c.Generic("trusted").(*trustedIDs)
	if trusted == nil || len(*trusted) == 0 {
		return usagef("`repute trust rank` needs --trusted ID, an identity in the file that trust flows from")
	}
	settings := eigentrust.Standard()
	if settings.Reach = c.Int("reach"); settings.Reach < 0 || settings.Reach > eigentrust.MaxReach {
		return usagef("--reach must be between 0 and %d, not %d", eigentrust.MaxReach, settings.Reach)
	}
	ratings, err := edgelist.ReadRatings(path)
	if err != nil {
		return err
	}
	for _, notice := range ratings.Notices {
		say(c.App.ErrWriter, "Note: %s", notice)
	}
	graph := eigentrust.Graph{Size: len(ratings.IDs), Ratings: make([]eigentrust.Rating, len(ratings.Edges))}
	for _, id := range *trusted {
		place, ok := ratings.Find(id)
		if !ok {
			return fmt.Errorf("the trusted ID %q is not in %s; give each ID its own --trusted, spelled as in the file, such as %.60q", id, path, ratings.IDs[0])
		}
		graph.Trusted = append(graph.Trusted, place)
	}
	for i, edge := range ratings.Edges {
		graph.Ratings[i] = eigentrust.Rating{From: edge.From, To: edge.To, Value: edge.Rating}
	}
	ids := ratings.IDs
	result, err := eigentrust.Rank(c.Context, graph, settings)
	if err != nil {
		return err
	}
	ranking := byTrust(ids, result)
	return show(c, ranking, func(w io.Writer) {
		list(w, ranking, "", row{"ID", "TRUST", "DISTRUSTED"}, func(r rankedID) row {
			return row{r.ID, fmt.Sprintf("%.6f", r.Trust), yesNo(r.distrusted)}
		})
	})
}

// byTrust puts the highest first. Ties go by ID, so that the order of the
// file's rows does not show.
func byTrust(ids []string, result eigentrust.Result) []rankedID {
	ranking := make([]rankedID, len(ids))
	for i, id := range ids {
		ranking[i] = rankedID{ID: id, Trust: float64(result.Trust[i]) / eigentrust.One, distrusted: result.Distrusted[i]}
	}
	slices.SortFunc(ranking, func(a, b rankedID) int {
		return cmp.Or(cmp.Compare(b.Trust, a.Trust), cmp.Compare(len(a.ID), len(b.ID)), strings.Compare(a.ID, b.ID))
	})
	return ranking
}
