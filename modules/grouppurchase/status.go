package grouppurchase

import (
	"slices"
	"strings"

	"potluck/platform/fault"
)

// Status is where a purchase stands in its life cycle.
type Status string

// The statuses, in the protocol's spelling.
const (
	NotClaimed      Status = "GP_NOT_CLAIMED"
	Active          Status = "GP_ACTIVE"
	HasInvitees     Status = "GP_HAS_INVITEES"
	OrgCommit       Status = "GP_ORG_COMMIT"
	MerchCommit     Status = "GP_MERCH_COMMIT"
	Failed          Status = "GP_FAILED"
	Collected       Status = "GP_COLLECTED"
	MerchantPaid    Status = "GP_MERCHANT_PAID"
	PayoutFailed    Status = "GP_PAYOUT_FAILED"
	RefundRequested Status = "GP_REFUND_REQUESTED"
	Refunded        Status = "GP_REFUNDED"
	Canceled        Status = "GP_CANCELED"

	// ChangeExpired is no status, but a search can ask when a purchase changed to it.
	ChangeExpired Status = "expired"
)

// Statuses lists every status in the order of the life cycle.
var Statuses = []Status{
	NotClaimed, Active, HasInvitees, OrgCommit, MerchCommit, Failed, Collected, MerchantPaid, PayoutFailed,
	RefundRequested, Refunded, Canceled,
}

var pushSpelling = map[Status]string{
	NotClaimed: "incomplete", Active: "active", HasInvitees: "active", OrgCommit: "org_commit", MerchCommit: "pending",
	Failed: "failed", Collected: "collected", MerchantPaid: "payment_completed", PayoutFailed: "payout_failed",
	RefundRequested: "refund_requested", Refunded: "refunded", Canceled: "canceled",
}

// finerStatuses are steps of the original service that lie within one of ours.
var finerStatuses = map[string]Status{
	"GP_NEW": NotClaimed, "GP_INPUT_COMPLETE": NotClaimed, "GP_DEPOSIT_REQUIRED": NotClaimed, "GP_AUTHORIZED": OrgCommit,
}

// Uncommitted reports whether the group is still forming.
func (s Status) Uncommitted() bool { return s == NotClaimed || s == Active || s == HasInvitees }

// ParseStatus returns the statuses that a name stands for, in any spelling and letter case.
func ParseStatus(field, text string) ([]Status, error) {
	name := strings.ToUpper(text)
	named := slices.DeleteFunc(slices.Clone(Statuses), func(status Status) bool {
		return name != string(status) && !strings.EqualFold(name, pushSpelling[status]) && status != finerStatuses[name]
	})
	if len(named) == 0 {
		return nil, fault.Field(field, "%s is not a status, such as %s or %s", fault.Quote(text), OrgCommit, pushSpelling[OrgCommit])
	}
	return named, nil
}
