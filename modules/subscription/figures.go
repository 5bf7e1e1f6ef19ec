package subscription

import "math/big"

// Level is the MRR, in minor units, and the number of customers who have some, at one instant.
type Level struct{ MRR, Customers int64 }

// Figures are the metrics of one period. Amounts are minor units, and movements are magnitudes.
// A ratio is nil where it is undefined.
type Figures struct {
	Dates
	Opening, Closing Level

	New, Expansion, Contraction, Churn, Reactivation, Refunds int64
	ChurnedCustomers                                          int64

	// RecentChurn is the mean customer churn of the six calendar months before the period's own.
	RecentChurn *big.Rat
}

func figuresOf(period Dates, opening Level, movements []total) Figures {
	f := Figures{Dates: period, Opening: opening, Closing: opening}
	amounts := map[MovementKind]*int64{
		NewBusiness: &f.New, Expansion: &f.Expansion, Contraction: &f.Contraction,
		Churn: &f.Churn, Reactivation: &f.Reactivation, Refunded: &f.Refunds,
	}
	for _, m := range movements {
		*amounts[m.Kind] += m.Amount
		switch m.Kind {
		case NewBusiness, Reactivation:
			f.Closing.Customers += m.Customers
		case Churn:
			f.Closing.Customers -= m.Customers
			f.ChurnedCustomers += m.Customers
		}
	}
	f.Closing.MRR += f.New + f.Expansion + f.Reactivation - f.Contraction - f.Churn
	return f
}

// ARR is twelve times the closing MRR.
func (f Figures) ARR() int64 { return 12 * f.Closing.MRR }

// CustomerChurnRate is the share of the opening customers who had no MRR at the close.
func (f Figures) CustomerChurnRate() *big.Rat { return ratio(f.ChurnedCustomers, f.Opening.Customers) }

// GrossMRRChurnRate is the share of the opening MRR that was lost to churn and contraction.
func (f Figures) GrossMRRChurnRate() *big.Rat { return ratio(f.Churn+f.Contraction, f.Opening.MRR) }

// NetMRRRetention is what the opening customers have at the close, as a share of the opening MRR.
func (f Figures) NetMRRRetention() *big.Rat {
	return ratio(f.Opening.MRR+f.Expansion-f.Contraction-f.Churn, f.Opening.MRR)
}

// ARPA is the closing MRR for each closing customer, rounded half up.
func (f Figures) ARPA() *big.Int { return roundHalfUp(ratio(f.Closing.MRR, f.Closing.Customers)) }

// LTV is the exact ARPA over RecentChurn, rounded half up.
func (f Figures) LTV() *big.Int {
	arpa := ratio(f.Closing.MRR, f.Closing.Customers)
	if arpa == nil || f.RecentChurn == nil || f.RecentChurn.Sign() == 0 {
		return nil
	}
	return roundHalfUp(arpa.Quo(arpa, f.RecentChurn))
}

func ratio(part, whole int64) *big.Rat {
	if whole == 0 {
		return nil
	}
	return big.NewRat(part, whole)
}

// roundHalfUp takes a value that is not negative, or nil.
func roundHalfUp(value *big.Rat) *big.Int {
	if value == nil {
		return nil
	}
	raised := new(big.Rat).Add(value, big.NewRat(1, 2))
	return new(big.Int).Quo(raised.Num(), raised.Denom())
}
