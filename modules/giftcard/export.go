package giftcard

import (
	"context"
	"time"

	"potluck/platform/partner"
	"potluck/platform/sheet"
)

// ExportHeadings are the columns of Export. Import reads the file back.
var ExportHeadings = []string{"code", "pin", "balance", "currency", "start_date", "end_date", "account_type", "status"}

// Export writes the cards that match, with their codes and PINs.
func (s *Service) Export(ctx context.Context, p *partner.Partner, filter Filter, out *sheet.Writer) error {
	return s.Each(ctx, p, filter, func(card Card) error {
		return out.Write(
			sheet.Text(card.Code), sheet.Text(card.PIN), sheet.Number(card.Balance().Decimal()), sheet.Text(string(card.Currency)),
			timeCell(card.From), timeCell(card.Until), sheet.Text(card.AccountType), sheet.Text(string(card.Status)))
	})
}

func timeCell(instant *time.Time) sheet.Cell {
	if instant == nil {
		return sheet.Cell{}
	}
	return sheet.Text(instant.Format(time.RFC3339))
}
