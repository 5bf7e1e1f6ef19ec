package sections

import (
	"strings"

	"github.com/google/uuid"

	"potluck/platform/books"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/mail"
	"potluck/platform/payments"
	"potluck/platform/requestlog"
	"potluck/web/kit"
)

const longestSearch = 256

func (h handler) search(r *kit.Request) (kit.View, error) {
	text := r.Query.Get("q").Text(longestSearch)
	table := kit.Table{Columns: []string{"Found", "Kind", "Detail"}, Empty: kit.Empty{
		Title: "Nothing found", Text: "Search takes a whole code, reference, id or e-mail address, or the last four characters of a gift card.",
	}}
	if text == "" {
		return kit.View{Title: "Search", Blocks: []kit.Block{table}}, r.Query.Err()
	}
	var sources []func(*kit.Request, string) ([]kit.Result, error)
	for _, module := range h.modules(r) {
		if module.Console.Search != nil {
			sources = append(sources, module.Console.Search)
		}
	}
	for _, source := range append(sources, h.findPayment, h.findTransfers, h.findMail, h.findRequest, h.findKey) {
		found, err := source(r, text)
		if err != nil {
			return kit.View{}, err
		}
		for _, result := range found {
			table.Rows = append(table.Rows, []kit.Cell{kit.Text(result.Title).To(result.Path), kit.Text(result.Kind), kit.Prose(result.Detail)})
		}
	}
	return kit.View{Title: "Search", Blocks: []kit.Block{table}}, nil
}

// findPayment takes Potluck's id, or the provider's name for the charge.
func (h handler) findPayment(r *kit.Request, text string) (results []kit.Result, err error) {
	var ids []uuid.UUID
	err = h.DB.SelectContext(r, &ids, `
		SELECT id FROM payments.payments WHERE partner_id = $1 AND id = $2 UNION
		SELECT id FROM payments.payments WHERE partner_id = $1 AND charge = $3 AND charge <> ''`, r.Partner.ID, kit.ParseID(text), text)
	for i := 0; i < len(ids) && err == nil; i++ {
		var payment payments.Payment
		if payment, err = payments.Get(r, h.DB, r.Partner, ids[i]); err == nil {
			results = append(results, kit.Result{
				Kind: "Payment", Title: payment.Description, Detail: payment.Amount.Display() + ", " + string(payment.Status), Path: kit.PaymentPath(payment.ID),
			})
		}
	}
	return results, err
}

func (h handler) findTransfers(r *kit.Request, text string) (results []kit.Result, err error) {
	add := func(t ledger.Transfer) {
		detail := t.Amount.Display() + " on " + t.PostedAt.In(r.Location()).Format("2 Jan 2006")
		results = append(results, kit.Result{Kind: "Transfer", Title: h.kindName(t.Kind), Detail: detail, Path: kit.TransferPath(t.ID)})
	}
	if transfer, err := ledger.GetTransfer(r, h.DB, r.Partner, kit.ParseID(text)); err == nil {
		add(transfer)
	} else if fault.UnlessMissing(err) != nil {
		return nil, err
	}
	err = books.EachEntry(r, h.DB, r.Partner, books.Filter{Reference: text, NewestFirst: true, Limit: kit.MostResults}, func(entry books.Entry) error {
		add(entry.Transfer)
		return nil
	})
	return results, err
}

func (h handler) findMail(r *kit.Request, text string) (results []kit.Result, err error) {
	if !strings.Contains(text, "@") || !r.Admin.Role.Includes(mailRole) {
		return nil, nil
	}
	messages, err := h.Mail.List(r, r.Partner, mail.Filter{To: text, Limit: kit.MostResults})
	for _, message := range messages {
		results = append(results, kit.Result{Kind: "Mail", Title: message.Subject, Detail: message.To, Path: kit.Path(mailPath, message.ID)})
	}
	return results, err
}

func (h handler) findRequest(r *kit.Request, text string) (results []kit.Result, err error) {
	err = h.Requests.Each(r, r.Partner.ID, requestlog.Filter{ID: text, Limit: 1}, func(request requestlog.Request) error {
		results = append(results, kit.Result{
			Kind: "API request", Title: request.Method + " " + request.Route, Detail: request.Failure, Path: kit.With(requestsPath, "id", request.ID),
		})
		return nil
	})
	return results, err
}

func (h handler) findKey(r *kit.Request, text string) ([]kit.Result, error) {
	key, err := h.key(r, strings.TrimPrefix(text, "key:"))
	if err != nil {
		return nil, fault.UnlessMissing(err)
	}
	return []kit.Result{{Kind: "API key", Title: key.ID, Detail: key.Label, Path: keysPath}}, nil
}
