package console

import (
	"cmp"
	"strconv"

	"potluck/modules/subscription"
	"potluck/web/kit"
)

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
	err = h.service.EachMovement(r, r.Partner, chosen.Query, kind, func(m subscription.Movement) error {
		count, total = count+1, total+m.Amount
		return nil
	})
	table := kit.Table{Columns: []string{"Client", "Period", "MRR before", "MRR after", "Amount"}, Empty: kit.Empty{Title: "Nobody moved in this way"}}
	// Movements are worked out and not stored, so a row's key is its place in the list.
	table.Each = func(page kit.Paging, emit kit.Emit) error {
		after, _ := strconv.Atoi(page.After) // Anything else starts at the top.
		place := 0
		return h.service.EachMovement(r, r.Partner, chosen.Query, kind, func(m subscription.Movement) error {
			if place++; place <= after || place > after+page.Limit {
				return nil
			}
			return emit(strconv.Itoa(place), kit.Text(cmp.Or(m.ClientName, m.ClientID)).To(kit.Path(clientsPath, m.ClientID)),
				kit.Text(chosen.label(m.Start)), amount(m.OpeningMRR), amount(m.ClosingMRR), amount(&m.Amount))
		})
	}
	return kit.View{
		Parent: kit.Link{Label: "Recurring revenue", Path: revenuePath}, Title: "Movement: " + string(kind),
		Blocks: []kit.Block{kit.Stats{kit.Is("In all", amount(&total)), kit.Is("Customers", kit.Number(count))}, table},
	}, err
}
