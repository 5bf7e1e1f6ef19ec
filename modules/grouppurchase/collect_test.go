package grouppurchase_test

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"potluck/modules/grouppurchase"
	"potluck/platform/database"
	"potluck/platform/payments"
)

const (
	clearing    = "payments:clearing:sandbox"
	collected   = "grouppurchase:collected"
	payable     = "grouppurchase:payable"
	recoverable = "grouppurchase:recoverable"
)

func TestADeclinedCaptureIsAskedForAgainAndCollectionResumes(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "fail_capture")
	p.does("collect_funds", "GP_FAILED")
	p.wantBalances(collected, "50.00 USD", clearing, "-50.00 USD")
	mailed(t, p.Client, ben, "was declined")
	mailed(t, p.Client, ana, "was declined")
	mailed(t, p.Client, agent, "Collection failed")
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, ben)
	p.act("cancel").Want(http.StatusMethodNotAllowed, "refunded instead")

	p.Pay(p.member(ben, "payment_url"), "approve")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.Wait(4 * day)
	p.wantTransactions("CAPTURE 50.00", "CAPTURE 50.00", "PAY_OUT 100.00")
	same(t, "at the bank", p.atBank(), [3]int64{10000, 0, 10000})
}

func TestAFailedCollectionIsRefundedAfter72Hours(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "fail_capture")
	p.does("collect_funds", "GP_FAILED")
	p.Wait(2 * day)
	p.Pay(p.member(ben, "payment_url"), "fail_capture")
	p.does("collect_funds", "GP_FAILED")
	p.Wait(day - time.Second)
	p.has("status", "GP_FAILED")
	p.Wait(time.Second)
	p.has("status", "GP_REFUNDED")
	p.wantTransactions("CAPTURE 50.00", "REVERSE 50.00")
	p.wantBalances()
	same(t, "Ben's link", p.member(ben, "payment_url"), "null")
}

func TestAFailedCollectionWithNothingCapturedIsCanceled(t *testing.T) {
	t.Parallel()
	p := collecting("capture", errRefused)(t, suite.Partner(t))
	p.wantHeld()
	p.Wait(3 * day)
	p.has("status", "GP_CANCELED")
}

func TestAnExpiredHoldIsNamedAndNothingIsCaptured(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.join(ana)
	p.Wait(3 * day)
	p.join(ben)
	p.does("commit", "GP_ORG_COMMIT")
	p.Wait(4 * day)
	mailed(t, p.Client, ana, "has run out")
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, "no live hold for "+ana+", who").Has("code", "hold_gone")
	p.has("status", "GP_ORG_COMMIT", "purchase_cost", "100.00")
	p.wantTransactions()

	p.Pay(p.member(ana, "payment_url"), "approve")
	p.does("collect_funds", "GP_MERCHANT_PAID")
}

func TestAHoldThatTheBankDroppedEarlyIsFoundBeforeAnyCapture(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.join(ana)
	p.Pay(p.invite(ben, "number_of_spots=2"), "approve")
	p.does("commit", "GP_ORG_COMMIT")
	p.Server.DB.MustExec(`UPDATE payments.sandbox_checkouts SET stage = 'canceled' WHERE partner_id = $1 AND amount = 10000`, p.Partner().ID)
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, ben)
	same(t, "at the bank", p.atBank(), [3]int64{})
}

func TestNothingIsCapturedWhileTheProviderCannotConfirmTheHolds(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	mend := spoil(p.Client, "read", errLost)
	p.act("collect_funds").Want(http.StatusServiceUnavailable, "nothing was captured")
	p.has("status", "GP_ORG_COMMIT")
	mend()
	p.does("collect_funds", "GP_MERCHANT_PAID")
}

func TestAMemberIsAskedToRenewBeforeTheHoldLapses(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.join(ana)
	same(t, "the link while the hold is fresh", p.member(ana, "payment_url"), "null")
	p.Wait(5 * day)
	mailed(t, p.Client, ana, "Renew your hold")
	p.Pay(p.member(ana, "payment_url"), "approve")
	p.wantHeld(5000)
	p.Wait(4 * day)
	same(t, "Ana's status", p.member(ana, "status"), "ACCEPTED")
}

func TestALostAnswerNeitherRepeatsNorForgetsAStep(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		call         string
		actions      []string
		during, then string
		atBank       [3]int64
	}{
		{"capture", nil, "GP_MERCH_COMMIT", "GP_MERCHANT_PAID", [3]int64{10000, 0, 10000}},
		{"payout", nil, "GP_COLLECTED", "GP_MERCHANT_PAID", [3]int64{10000, 0, 10000}},
		{"refund", []string{"refund"}, "GP_REFUND_REQUESTED", "GP_REFUNDED", [3]int64{10000, 10000, 10000}},
	} {
		t.Run(c.call, func(t *testing.T) {
			t.Parallel()
			p := collecting(c.call, errLost, c.actions...)(t, suite.Partner(t))
			p.has("status", c.during)
			p.act("refund").Want(http.StatusMethodNotAllowed)
			spoil(p.Client, c.call, nil)
			p.reaches(c.then)
			same(t, "at the bank", p.atBank(), c.atBank)
		})
	}
}

func TestASweepFinishesStepsWhoseJobsAreGone(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	mendCapture, mendPayout := spoil(p.Client, "capture", errLost), spoil(p.Client, "payout", errLost)
	p.does("collect_funds", "GP_MERCH_COMMIT")
	for i, mend := range []func(){mendCapture, mendPayout} {
		p.Server.DB.MustExec(`DELETE FROM `+database.JobsSchema+`.river_job WHERE (args->>'partner')::bigint = $1`, p.Partner().ID)
		mend()
		p.Wait(time.Second)
		p.has("status", []string{"GP_COLLECTED", "GP_MERCHANT_PAID"}[i])
	}
	same(t, "at the bank", p.atBank(), [3]int64{10000, 0, 10000})
}

func TestARefundAfterThePayoutIsOwedByTheMerchant(t *testing.T) {
	t.Parallel()
	p := collecting("", nil, "refund")(t, suite.Partner(t))
	p.wantTransactions("CAPTURE 50.00", "CAPTURE 50.00", "PAY_OUT 100.00", "REVERSE 50.00", "REVERSE 50.00")
	p.wantBalances(recoverable, "-100.00 USD", clearing, "100.00 USD")
	mailed(t, p.Client, ben, "Refunded")
	p.does("cancel", "GP_CANCELED")
	p.act("delete").Want(http.StatusMethodNotAllowed, "its record must stay")
}

func TestARefusedRefundCanBeAskedForAgain(t *testing.T) {
	t.Parallel()
	p := collecting("refund", errRefused, "refund")(t, suite.Partner(t))
	p.has("status", "GP_REFUND_REQUESTED")
	mailed(t, p.Client, agent, "Refund refused")
	spoil(p.Client, "refund", nil)
	p.does("refund", "GP_REFUNDED")
	p.wantBalances(recoverable, "-100.00 USD", clearing, "100.00 USD")
}

func TestMoneyStandsPayableUntilTheBankTransferIsRecorded(t *testing.T) {
	t.Parallel()
	p := collecting("payout", payments.ErrNoPayout)(t, suite.Partner(t))
	p.has("status", "GP_COLLECTED")
	p.wantBalances(payable, "100.00 USD", clearing, "-100.00 USD")
	for _, want := range []error{nil, grouppurchase.ErrState} {
		if _, err := p.service().RecordBankTransfer(t.Context(), p.Partner(), p.id, "wire 2210"); !errors.Is(err, want) {
			t.Fatalf("recording the transfer gave %v, want %v", err, want)
		}
	}
	p.has("status", "GP_MERCHANT_PAID")
	p.wantBalances("grouppurchase:bank", "100.00 USD", clearing, "-100.00 USD")
}

func TestARefusedPayoutCanBeSentAgain(t *testing.T) {
	t.Parallel()
	p := collecting("payout", errRefused)(t, suite.Partner(t))
	mailed(t, p.Client, agent, "Payout failed")
	p.wantBalances(payable, "100.00 USD", clearing, "-100.00 USD")
	spoil(p.Client, "payout", nil)
	if _, err := p.service().RetryPayout(t.Context(), p.Partner(), p.id); err != nil {
		t.Fatal(err)
	}
	p.has("status", "GP_MERCHANT_PAID")
	same(t, "at the bank", p.atBank(), [3]int64{10000, 0, 10000})
}

func TestACaptureThatNobodyAskedForGoesBack(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.Server.DB.MustExec(`UPDATE payments.sandbox_checkouts SET stage = 'captured', captured = amount WHERE partner_id = $1`, p.Partner().ID)
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, ana, ben)
	same(t, "at the bank", p.atBank(), [3]int64{10000, 10000, 0})
	p.wantBalances()
}

func TestVerifyNoticesBooksThatDoNotHold(t *testing.T) {
	t.Parallel()
	p := collecting("", nil)(t, suite.Partner(t))
	p.ExpectFaults()
	for faults, damage := range []string{
		`members SET share_minor = share_minor + 1`, `transactions SET amount_minor = 1`, `payouts SET amount_minor = 1`,
	} {
		same(t, "faults before "+damage, len(p.Faults()), faults)
		p.Server.DB.MustExec(`UPDATE grouppurchase.`+damage+` WHERE partner_id = $1`, p.Partner().ID)
	}
	same(t, "faults", len(p.Faults()), 3)
}
