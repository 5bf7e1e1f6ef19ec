package console

import (
	"cmp"
	"strconv"

	"potluck/modules/subscription"
	"potluck/web/kit"
)

const mostMovements = 1000

func (h handler) movements(r *kit.Request) (kit.View, error) {
	kind := subscription.NewBusiness
	chosen, err := h.readChoice(r, kit.Choice("movement", "Movement", &kind, kit.Options(subscription.MovementKinds...)...))
	if err != nil {
		return kit.View{}, err
	}
	amount := func(minor *int64) kit.Cell {
		if minor == nil {
			return kit.Cell{}
		}
		return kit.Money(chosen.Currency.Minor(*minor))
	}
	var count, total int64
	table := kit.Table{Columns: []string{"Client", "Period", "MRR before", "MRR after", "Amount"}, Empty: kit.Empty{Title: "Nobody moved in this way"}}
	err = h.service.EachMovement(r, r.Partner, chosen.Query, kind, func(m subscription.Movement) error {
		if count, total = count+1, total+m.Amount; count <= mostMovements {
			table.Rows = append(table.Rows, []kit.Cell{
				kit.Text(cmp.Or(m.ClientName, m.ClientID)).To(kit.Path(clientsPath, m.ClientID)), kit.Text(chosen.label(m.Start)),
				amount(m.OpeningMRR), amount(m.ClosingMRR), amount(&m.Amount),
			})
		}
		return nil
	})
	if count > mostMovements {
		table.Summary = "These are the first " + strconv.Itoa(mostMovements) + ". /api/metrics/movements has them all."
	}
	return kit.View{
		Parent: kit.Link{Label: "Recurring revenue", Path: revenuePath}, Title: "Movement: " + string(kind),
		Blocks: []kit.Block{kit.Stats{kit.Is("In all", amount(&total)), kit.Is("Customers", kit.Number(count))}, table},
	}, err
}
