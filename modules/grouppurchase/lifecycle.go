package grouppurchase

import (
	"slices"
	"strings"

	"potluck/platform/fault"
)

// Action is something that can happen to a purchase.
type Action string

// The actions of the group, of the merchant and of an admin.
const (
	ActionClaim    Action = "claim"
	ActionInvite   Action = "invite"
	ActionPay      Action = "pay"
	ActionWithdraw Action = "withdraw"
	ActionCommit   Action = "commit"

	ActionEdit           Action = "edit"
	ActionChangeTerms    Action = "change_terms"
	ActionSetUnavailable Action = "set_unavailable"
	ActionCollectFunds   Action = "collect_funds"
	ActionCancel         Action = "cancel"
	ActionDelete         Action = "delete"
	ActionRefund         Action = "refund"

	ActionSettlePayout Action = "settle_payout"
)

// What follows from those, or from a provider's answer.
const (
	costRose        Action = "cost_rose"
	captureDeclined Action = "capture_declined"
	allCaptured     Action = "all_captured"
	payoutRefused   Action = "payout_refused"
	allPaidOut      Action = "all_paid_out"
	allRefunded     Action = "all_refunded"
)

type transition struct {
	from []Status
	// to is empty for an action that leaves the status as it is.
	to Status
}

// transitions is the whole life cycle. No status changes but through it.
var transitions = map[Action]transition{
	ActionClaim:    {[]Status{NotClaimed}, Active},
	ActionInvite:   {[]Status{Active, HasInvitees}, HasInvitees},
	ActionPay:      {[]Status{Active, HasInvitees, OrgCommit, Failed}, ""},
	ActionWithdraw: {[]Status{HasInvitees}, ""},
	ActionCommit:   {[]Status{Active, HasInvitees}, OrgCommit},

	ActionEdit:           {[]Status{NotClaimed, Active, HasInvitees, OrgCommit, MerchCommit, Failed, Collected, MerchantPaid, PayoutFailed}, ""},
	ActionChangeTerms:    {[]Status{NotClaimed, Active, HasInvitees, OrgCommit}, ""},
	ActionSetUnavailable: {[]Status{Active, HasInvitees, OrgCommit, Failed}, ""},
	ActionCollectFunds:   {[]Status{OrgCommit, Failed}, MerchCommit},
	ActionCancel:         {[]Status{NotClaimed, Active, HasInvitees, OrgCommit, Failed, Refunded}, Canceled},
	ActionDelete:         {[]Status{NotClaimed, Active, HasInvitees, OrgCommit, Failed, Canceled}, ""},
	ActionRefund:         {[]Status{Failed, Collected, MerchantPaid, PayoutFailed, RefundRequested}, RefundRequested},
	ActionSettlePayout:   {[]Status{Collected, PayoutFailed}, ""},

	costRose:        {[]Status{OrgCommit}, HasInvitees},
	captureDeclined: {[]Status{MerchCommit}, Failed},
	allCaptured:     {[]Status{MerchCommit}, Collected},
	payoutRefused:   {[]Status{Collected, PayoutFailed}, PayoutFailed},
	allPaidOut:      {[]Status{Collected, PayoutFailed}, MerchantPaid},
	allRefunded:     {[]Status{RefundRequested}, Refunded},
}

// The ways in which a purchase's state refuses an action.
var (
	ErrState       = fault.Coded(fault.NotAllowed, "purchase_state", "The purchase's state does not allow that.")
	ErrExpired     = fault.Coded(fault.NotAllowed, "purchase_expired", "The deadline has passed. A later deadline revives the purchase.")
	ErrUnavailable = fault.Coded(fault.NotAllowed, "inventory_unavailable", "The inventory is unavailable. The merchant must set a substitute first.")
	ErrFull        = fault.Coded(fault.NotAllowed, "purchase_full", "Every spot is taken.")
	ErrNotTipped   = fault.Coded(fault.NotAllowed, "purchase_not_tipped", "The group does not cover the purchase yet.")
	ErrHoldGone    = fault.Coded(fault.NotAllowed, "hold_gone", "A member's hold is gone.")
)

// Allows reports whether the status admits an action. The action may have further conditions.
func (s Status) Allows(action Action) bool { return slices.Contains(transitions[action].from, s) }

func (s Status) check(action Action) error {
	if s.Allows(action) {
		return nil
	}
	var allowed []string
	for _, status := range transitions[action].from {
		allowed = append(allowed, string(status))
	}
	return ErrState.Saying("The purchase is %s, and %s needs it to be %s.", s, action, strings.Join(allowed, " or "))
}

// move takes the action's transition, or refuses it.
func (u *update) move(action Action) error {
	if err := u.Status.check(action); err != nil {
		return err
	}
	if to := transitions[action].to; to != "" && to != u.Status {
		u.Status = to
		u.recount()
		u.noteChange(to, "status_changed")
	}
	return nil
}

// moveInTime is move for an action that a frozen purchase refuses.
func (u *update) moveInTime(action Action) error {
	if u.Frozen(u.Now) {
		return ErrExpired
	}
	return u.move(action)
}
