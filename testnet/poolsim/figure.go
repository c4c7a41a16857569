package poolsim

import (
	"fmt"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/testnet/plot"
)

// Figure plots members, fund and reward by day.
func (r Report) Figure() plot.Figure {
	members, fund := plot.Panel{Title: "Members"}, plot.Panel{Title: "Fund, in credits"}
	reward := plot.Panel{Title: "Reward of each proof, in credits", Dots: true}
	for _, d := range r.Days {
		day := float64(d.Day)
		members.Points = append(members.Points, plot.Point{X: day, Y: float64(d.Members)})
		fund.Points = append(fund.Points, plot.Point{X: day, Y: float64(d.Fund) / float64(credit.One)})
		if d.Size > 0 {
			reward.Points = append(reward.Points, plot.Point{X: day, Y: float64(d.Reward) / float64(credit.One)})
		}
	}
	return plot.Figure{
		Title:   "An identity pool under attack",
		Caption: fmt.Sprintf("Fee %s credits, operator's share %d%%, attacks on %d%% of days, seed %d.", r.Fee, r.Share, r.Attack, r.Seed),
		XLabel:  "days",
		Panels:  []plot.Panel{members, fund, reward},
	}
}
