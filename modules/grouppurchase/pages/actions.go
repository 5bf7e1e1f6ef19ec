package pages

import (
	"cmp"
	"context"
	"math"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
)

// deed is what a button on a member's page does.
type deed struct {
	organizerOnly bool
	// do returns a payment's link if the member goes on to pay.
	do func(handler, context.Context, view) (string, error)
}

var deeds = map[string]deed{
	"pay":         {false, handler.pay},
	"withdraw":    {false, handler.withdraw},
	"invite":      {true, handler.invite},
	"remind":      {true, handler.remind},
	"remove":      {true, handler.remove},
	"cover_gap":   {true, handler.coverGap},
	"cover_share": {true, handler.coverShare},
	"reschedule":  {true, handler.reschedule},
	"commit":      {true, handler.commit},
	"cancel":      {true, handler.cancel},
}

func (h handler) act(c *gin.Context, v view) error {
	if v.Viewer == nil {
		return h.claim(c, v)
	}
	name := v.Typed("do", "")
	deed, known := deeds[name]
	switch {
	case !known:
		return redirect(c, v.path) // The form that claimed the purchase, sent twice.
	case deed.organizerOnly && v.Viewer.Role != grouppurchase.RoleOrganizer:
		return fault.New(fault.Forbidden, "Only the organizer can do that.")
	}
	link, refusal := deed.do(h, c.Request.Context(), v)
	if refusal == nil {
		return redirect(c, cmp.Or(link, v.path+"?done="+name))
	}
	// The refusal may come of a change that the page has yet to show.
	visit, err := h.purchases.VisitByToken(c.Request.Context(), v.Viewer.Token)
	if err != nil {
		return err
	}
	v.Visit = visit
	return again(c, v, refusal, h.showMember)
}

func (h handler) pay(ctx context.Context, v view) (string, error) {
	amount := v.form.Get("amount_committed")
	stake := grouppurchase.Stake{Spots: int(v.form.Get("number_of_spots").Integer(1, grouppurchase.MostPeople))}
	if v.ByAmount() && v.Status.Uncommitted() {
		stake.PledgeMinor = input.Parse(amount.Required(), grouppurchase.LongestName, func(field, text string) (money.Amount, error) {
			return money.ParseTyped(field, text, v.Currency)
		}).Minor
		if stake.PledgeMinor == 0 {
			amount.Fail("must be above zero")
		}
	}
	if err := v.form.Err(); err != nil {
		return "", err
	}
	return h.purchases.Pay(ctx, v.Partner, v.ID.String(), v.Viewer.ID, stake)
}

func (h handler) withdraw(ctx context.Context, v view) (string, error) {
	return stay(h.purchases.Withdraw(ctx, v.Partner, v.ID.String(), v.Viewer.ID))
}

func (h handler) invite(ctx context.Context, v view) (string, error) {
	emails := input.Parse(v.form.Get("emails").Required(), longestTyped, input.ParseEmails)
	if err := v.form.Err(); err != nil {
		return "", err
	}
	return stay(h.purchases.Invite(ctx, v.Partner, v.ID.String(), emails))
}

func (h handler) remind(ctx context.Context, v view) (string, error) {
	return stay(h.purchases.Remind(ctx, v.Partner, v.ID.String()))
}

func (h handler) remove(ctx context.Context, v view) (string, error) {
	return stay(h.purchases.Remove(ctx, v.Partner, v.ID.String(), v.chosenMember()))
}

func (h handler) coverGap(ctx context.Context, v view) (string, error) {
	return h.purchases.CoverGap(ctx, v.Partner, v.ID.String())
}

func (h handler) coverShare(ctx context.Context, v view) (string, error) {
	return h.purchases.CoverShare(ctx, v.Partner, v.ID.String(), v.chosenMember())
}

func (h handler) reschedule(ctx context.Context, v view) (string, error) {
	deadline := grouppurchase.ReadDeadline(v.form.Get("deadline").Required())
	if err := v.form.Err(); err != nil {
		return "", err
	}
	return stay(h.purchases.Reschedule(ctx, v.Partner, v.ID.String(), deadline))
}

func (h handler) commit(ctx context.Context, v view) (string, error) {
	return stay(h.purchases.Commit(ctx, v.Partner, v.ID.String()))
}

func (h handler) cancel(ctx context.Context, v view) (string, error) {
	return stay(h.purchases.Cancel(ctx, v.Partner, v.ID.String()))
}

// chosenMember is zero, which is nobody, if the form names no member.
func (v view) chosenMember() int64 { return v.form.Get("member").Integer(1, math.MaxInt64) }

// stay is the outcome of a deed after which the member's page is shown again.
func stay[T any](_ T, err error) (string, error) { return "", err }
