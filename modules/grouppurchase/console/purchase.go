package console

import (
	"cmp"
	"strconv"

	"potluck/modules/grouppurchase"
	"potluck/web/kit"
)

func (h handler) purchase(r *kit.Request) (kit.View, error) {
	group, err := h.purchases.Group(r, r.Partner, r.Segments["id"])
	if err != nil {
		return kit.View{}, err
	}
	events, eventsErr := kit.Transfers(r, h.db, grouppurchase.Name, group.ID.String())
	payouts, payoutsErr := h.payouts(r, group.Purchase)
	history, historyErr := h.history(r, group.Purchase)
	return kit.View{
		Parent: kit.Link{Label: "Group purchases", Path: purchasesPath}, Title: group.Name, Status: status(r, group.Purchase), Buttons: buttons(group),
		Blocks: []kit.Block{
			inventoryNotice(group.Purchase),
			kit.Stats{
				kit.Is("Cost", kit.Money(group.Cost())),
				kit.Is("People", kit.Number(group.People).Noting(strconv.Itoa(group.MinPeople)+" needed")),
				kit.Is("Deadline", kit.Date(grouppurchase.LastDay(group.Deadline))),
			},
			members(group), payouts,
			kit.Split{Main: []kit.Block{kit.Timeline{Events: append(history, events...)}}, Side: []kit.Block{details(group.Purchase)}},
		},
	}, cmp.Or(eventsErr, payoutsErr, historyErr)
}

func (h handler) history(r *kit.Request, purchase grouppurchase.Purchase) ([]kit.Event, error) {
	changes, err := h.purchases.Changes(r, r.Partner, purchase.ID)
	events := []kit.Event{{At: purchase.CreatedAt, Title: "Started"}}
	for _, change := range changes {
		if shown := statuses[change.To]; change.To != grouppurchase.NotClaimed {
			events = append(events, kit.Event{At: change.At, Title: cmp.Or(shown.label, kit.Words(change.To)), Tone: shown.tone})
		}
	}
	return events, err
}

func inventoryNotice(purchase grouppurchase.Purchase) kit.Block {
	if purchase.Inventory != grouppurchase.InventoryUnavailable {
		return nil
	}
	return kit.Notice{Tone: kit.Warning, Title: "The inventory is unavailable.", Text: "Nobody can pay until the merchant names a substitute."}
}

func details(purchase grouppurchase.Purchase) kit.Facts {
	return kit.Facts{Title: "Details", Facts: []kit.Fact{
		kit.Is("Reference", kit.Code(purchase.Reference)), kit.Is("Status in the API", kit.Code(string(purchase.Status))),
		kit.Is("Splitting", kit.Text(kit.Words(purchase.Splitting))), kit.Is("Inventory", kit.Code(purchase.InventoryID)),
		kit.Is("Merchant's agent", kit.Text(purchase.AgentEmail)), kit.Is("Given up at", kit.Time(purchase.GiveUpAt)),
		kit.Is("Description", kit.Prose(purchase.Description)), kit.Is("Id", kit.Code(purchase.ID.String())),
	}}
}

var (
	memberTones = map[grouppurchase.MemberStatus]kit.Tone{grouppurchase.Accepted: kit.Success, grouppurchase.Invited: kit.Info}
	memberWords = map[grouppurchase.MemberStatus]string{
		grouppurchase.Accepted: "Accepted", grouppurchase.Invited: "Invited", grouppurchase.Withdrawn: "Withdrawn",
	}
)

func members(group *grouppurchase.Group) kit.Table {
	table := kit.Table{
		Title: "Members", Columns: []string{"Member", "Status", "Payment", "Spots", "Share"},
		Empty: kit.Empty{Title: "No members yet", Text: "The first to claim the purchase becomes its organizer."},
	}
	for _, member := range group.Members {
		who, state, payment := kit.Text(member.Email), group.StatusOf(member), kit.Cell{}
		if member.Role == grouppurchase.RoleOrganizer {
			who = who.Noting("Organizer")
		}
		if hold := group.HoldOf(member); hold != nil {
			payment = kit.Text(kit.Words(hold.State)).To(kit.PaymentPath(hold.PaymentID))
			if hold.State == grouppurchase.HoldLive {
				payment.Text = "Held"
			}
		}
		table.Rows = append(table.Rows, []kit.Cell{
			who, kit.Badge(memberWords[state], memberTones[state]), payment, kit.Number(member.Spots), kit.Money(group.Due(member)),
		})
	}
	return table
}

var payoutTones = map[grouppurchase.PayoutState]kit.Tone{
	grouppurchase.PayoutPaid: kit.Success, grouppurchase.PayoutManual: kit.Warning, grouppurchase.PayoutRefused: kit.Danger,
	grouppurchase.PayoutRecoverable: kit.Warning,
}

func (h handler) payouts(r *kit.Request, purchase grouppurchase.Purchase) (kit.Block, error) {
	payouts, err := h.purchases.Payouts(r, r.Partner, purchase.ID)
	if len(payouts) == 0 {
		return nil, err
	}
	table := kit.Table{Title: "Payouts", Columns: []string{"Collected through", "State", "Note", "Amount"}}
	for _, payout := range payouts {
		state := kit.Badge(payout.State, payoutTones[payout.State])
		if payout.State == grouppurchase.PayoutManual {
			state.Text = "Awaits a bank transfer"
		}
		table.Rows = append(table.Rows, []kit.Cell{
			kit.Text(kit.Words(payout.Provider)), state, kit.Text(payout.Note), kit.Money(purchase.Currency.Minor(payout.AmountMinor)),
		})
	}
	return table, nil
}
