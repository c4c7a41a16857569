package rule

import "github.com/repute-net/repute/chain/refusal"

// Allowance is a rate limit that earns one use per interval and saves a few.
// Its value is the time at which it is full again, so zero is full. Times and
// intervals are in milliseconds.
type Allowance int64

// Saved returns how many uses are left.
func (a Allowance) Saved(now, interval, savings int64) int64 {
	owed := max(int64(a)-now, 0)
	return max(savings-(owed+interval-1)/interval, 0)
}

// Spend takes one use and returns 0, or returns the milliseconds until there
// is one to take.
func (a *Allowance) Spend(now, interval, savings int64) (wait int64) {
	fullAt := max(int64(*a), now)
	if wait := fullAt - now - (savings-1)*interval; wait > 0 {
		return wait
	}
	*a = Allowance(fullAt + interval)
	return 0
}

// Charge is Spend with the refusal RateLimited. deeds is a plural, such as "ratings".
func (a *Allowance) Charge(v *View, who *Holder, deeds string, intervalSeconds, savings int64) error {
	if wait := a.Spend(v.Block.Time, intervalSeconds*1000, savings); wait > 0 {
		return refusal.New(RateLimited, "%s has used up its %s for now; it earns the next in %d s", who, deeds, Seconds(wait))
	}
	return nil
}

// Seconds rounds a wait in milliseconds up, for a message.
func Seconds(millis int64) int64 { return (millis + 999) / 1000 }
