package sections

import (
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/web/kit"
)

const (
	paymentsPath  = "payments"
	unsettledPath = "payments/unsettled"

	// lapsingWithin is how soon a hold must end to need attention.
	lapsingWithin = 48 * time.Hour
)

var paymentTones = map[payments.Status]kit.Tone{
	payments.Captured: kit.Success, payments.Authorized: kit.Info, payments.Pending: kit.Warning, payments.Failed: kit.Danger,
}

func (h handler) paymentsSection() kit.Module {
	return kit.Module{
		Title: "Payments",
		Pages: []kit.Page{
			{Path: paymentsPath, Menu: "All payments", Show: h.paymentList},
			{Path: unsettledPath, Menu: "Unsettled", Show: h.unsettled},
			{Path: paymentsPath + "/:id", Show: h.payment},
		},
		Actions: []kit.Action{
			{Path: paymentsPath + "/:id/retry", Title: "Ask the provider again", MovesMoney: true, Long: true, Form: h.retryPayment},
			{Path: paymentsPath + "/:id/chargeback", Title: "Record a chargeback", MovesMoney: true, Danger: true, Form: h.recordChargeback},
		},
	}
}

type paymentFilter struct {
	status  payments.Status
	lapsing bool
	after   uuid.UUID
	limit   int
}

type paymentRow struct {
	ID                                      uuid.UUID
	Purpose, Subject, Description, Provider string
	Status                                  payments.Status
	money.Amount
	CreatedAt, ExpiresAt time.Time
}

// asTransfer is as much of the capture's transfer as is known beforehand.
func (p paymentRow) asTransfer() ledger.Transfer {
	return ledger.Transfer{Note: ledger.Note{Kind: p.Purpose, Reference: p.Subject}}
}

func (h handler) readPayments(r *kit.Request, filter paymentFilter) (rows []paymentRow, err error) {
	query := database.NewQuery(`
		SELECT id, purpose, subject, description, provider, status, amount AS minor, currency, created_at, expires_at
		FROM payments.payments WHERE partner_id = $1`, r.Partner.ID)
	query.If(filter.status != "", `AND status = ?`, filter.status)
	query.If(filter.lapsing, `AND status = 'authorized' AND expires_at <= ?`, r.Now().Add(lapsingWithin))
	query.If(filter.after != uuid.Nil, `AND id < ?`, filter.after)
	query.Add(`ORDER BY id DESC LIMIT ?`, filter.limit)
	err = h.DB.SelectContext(r, &rows, query.Text, query.Arguments...)
	return rows, err
}

func (h handler) paymentList(r *kit.Request) (kit.View, error) {
	var filter paymentFilter
	r.Filter(
		kit.Choice("status", "Status", &filter.status, kit.Options(
			payments.Created, payments.Pending, payments.Authorized, payments.Captured, payments.Failed, payments.Canceled, payments.Expired)...),
		kit.Checkbox("lapsing", "Holds that lapse within two days", &filter.lapsing),
	)
	return kit.View{Title: "Payments", Summary: "What people have been asked to pay through a provider.", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Created", "For", "Kind", "Provider", "Status", "Amount"},
		Empty:   kit.Empty{Title: "No payments yet", Text: "Contributions, donations and shares of group purchases will show here."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.after, filter.limit = page.AfterID(), page.Limit
			rows, err := h.readPayments(r, filter)
			return emitEach(rows, err, func(p paymentRow) error {
				return emit(p.ID.String(), kit.Time(p.CreatedAt).To(kit.PaymentPath(p.ID)), kit.Text(p.Description).Shortened(), kit.Text(h.kindName(p.Purpose)),
					kit.Text(providerName(p.Provider)), kit.Badge(p.Status, paymentTones[p.Status]), kit.Money(p.Amount))
			})
		},
	}}}, nil
}

func retryLink(id uuid.UUID) kit.Link {
	return kit.Link{Label: "Ask again", Path: kit.PaymentPath(id) + "/retry"}
}

func (h handler) unsettled(r *kit.Request) (kit.View, error) {
	return kit.View{Title: "Unsettled payments", Summary: "Payments whose outcome the provider has not told for an hour or more.", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Created", "Problem", "Next try", "Amount", ""}, Empty: kit.Empty{Title: "Every payment is settled"},
		Each: func(page kit.Paging, emit kit.Emit) error {
			stuck, err := h.Payments.Stuck(r, r.Partner, page.AfterID(), page.Limit)
			return emitEach(stuck, err, func(p payments.Stuck) error {
				retry := retryLink(p.ID)
				return emit(p.ID.String(), kit.Time(p.CreatedAt).To(kit.PaymentPath(p.ID)), kit.Prose(p.Reason), kit.Time(p.NextCheck),
					kit.Money(p.Amount), kit.Button(retry.Label, retry.Path))
			})
		},
	}}}, nil
}
