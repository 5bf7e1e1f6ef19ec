package grouppurchase

import (
	"strings"

	"potluck/platform/input"
	"potluck/platform/money"
)

// MostPeople bounds a purchase's spots, and also the people who can be invited to it.
const MostPeople = 500

// Splitting is the way in which a cost is shared.
type Splitting string

// The splitting methods.
const (
	EvenSplit          Splitting = "even_split"
	FixedPerPerson     Splitting = "fixed_per_person"
	SpecifiedPerPerson Splitting = "specified_per_person"
)

var splittingClasses = map[Splitting]string{
	EvenSplit:          "GroupPurchases::SimpleSplit",
	FixedPerPerson:     "GroupPurchases::FixedPerPerson",
	SpecifiedPerPerson: "GroupPurchases::SpecifiedPerPerson",
}

func parseSplitting(field, text string) (Splitting, error) {
	for splitting, class := range splittingClasses {
		if strings.EqualFold(text, class) {
			return splitting, nil
		}
	}
	return input.ParseChoice(field, text, EvenSplit, FixedPerPerson, SpecifiedPerPerson)
}

// Stake is the part of a purchase that one member takes.
type Stake struct {
	Spots int
	// PledgeMinor is the amount that the member names, under SpecifiedPerPerson.
	PledgeMinor int64
}

// Terms say what a purchase costs and how that is shared.
type Terms struct {
	Splitting Splitting
	Currency  money.Currency
	// PriceMinor is the price of one spot under FixedPerPerson, and otherwise of the whole.
	PriceMinor           int64
	MinPeople, MaxPeople int
}

// Price is PriceMinor with its currency.
func (t Terms) Price() money.Amount { return t.Currency.Minor(t.PriceMinor) }

// CostFor is what the merchant gets from a group that takes so many spots, or from the smallest group.
func (t Terms) CostFor(people int) int64 {
	if t.Splitting == FixedPerPerson {
		return t.PriceMinor * int64(max(people, t.MinPeople))
	}
	return t.PriceMinor
}

// Gap is what the stakes lack for the purchase to tip. It is the zero Stake once they are enough.
func (t Terms) Gap(stakes []Stake) Stake {
	if t.Splitting == SpecifiedPerPerson {
		return Stake{PledgeMinor: max(0, t.PriceMinor-total(stakes).PledgeMinor)}
	}
	return Stake{Spots: max(0, t.MinPeople-total(stakes).Spots)}
}

// MostDue is the largest share that a stake can come to, whoever else joins or leaves.
func (t Terms) MostDue(stake Stake) int64 { return t.Shares([]Stake{stake})[0] }

// Shares returns what each stake pays. Once there is no Gap they sum to the cost; until then they
// are what each would pay in the smallest group. Earlier stakes take the odd minor units of an even
// split, and later ones are spared what pledges promise beyond the cost.
func (t Terms) Shares(stakes []Stake) []int64 {
	shares := make([]int64, len(stakes))
	people := int64(max(total(stakes).Spots, t.MinPeople))
	odd, left := t.PriceMinor%people, t.PriceMinor
	for i, stake := range stakes {
		spots := int64(stake.Spots)
		switch t.Splitting {
		case EvenSplit:
			shares[i] = t.PriceMinor/people*spots + min(spots, odd)
			odd -= min(spots, odd)
		case FixedPerPerson:
			shares[i] = t.PriceMinor * spots
		case SpecifiedPerPerson:
			shares[i] = min(stake.PledgeMinor, left)
			left -= shares[i]
		}
	}
	return shares
}

func total(stakes []Stake) (sum Stake) {
	for _, stake := range stakes {
		sum = sum.plus(stake)
	}
	return sum
}

func (s Stake) plus(other Stake) Stake {
	return Stake{Spots: s.Spots + other.Spots, PledgeMinor: s.PledgeMinor + other.PledgeMinor}
}
