package api

import (
	"cmp"
	"net/http"
	"net/url"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/actor"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/ledger"
	"potluck/platform/server"
	"potluck/platform/sheet"
)

const (
	defaultPageSize = 100
	largestPage     = 1000
)

type listBody struct {
	Accounts []accountBody `json:"accounts"`
	NextURL  *string       `json:"next_url"`
}

func (h handler) list(c *gin.Context) error {
	ctx, p, query := c.Request.Context(), auth.Partner(c), server.Query(c)
	filter := giftcard.Filter{
		Search: query.Get("q").Text(longestReference), AccountType: query.Get("account_type").Text(longestText),
		Status: input.Choice(query.Get("status"), ledger.Open, ledger.Frozen, ledger.Closed),
		Batch:  query.Get("batch").UUID(), After: query.Get("after").UUID(),
	}
	size := int(cmp.Or(query.Get("limit").Integer(1, largestPage), defaultPageSize))
	asCSV := wantsCSV(query)
	if err := query.Err(); err != nil {
		return err
	}
	if asCSV {
		return server.StreamCSV(c, "gift-cards.csv", sheet.ForPrograms, giftcard.ExportHeadings, func(out *sheet.Writer) error {
			return h.cards.Export(ctx, p, filter, out)
		})
	}
	page, present := listBody{Accounts: []accountBody{}}, presenterOf(p)
	filter.Limit = size + 1
	err := h.cards.Each(ctx, p, filter, func(card giftcard.Card) error {
		page.Accounts = append(page.Accounts, present.account(card))
		return nil
	})
	if err != nil {
		return err
	}
	if len(page.Accounts) > size {
		page.Accounts = page.Accounts[:size]
		page.NextURL = new(pageAfter(c.Request.URL.Query(), page.Accounts[size-1].ID))
	}
	c.JSON(http.StatusOK, page)
	return nil
}

func wantsCSV(query input.Value) bool {
	return input.Choice(query.Get("format"), "json", "csv") == "csv"
}

func pageAfter(query url.Values, id string) string {
	query.Set("after", id)
	return accountsPath + "/?" + query.Encode()
}

type historyLine struct {
	transferBody
	// Change is the amount with the sign that it had for the card.
	Change       string      `json:"change"`
	BalanceAfter string      `json:"balance_after"`
	AuthorizedBy actor.Actor `json:"authorized_by"`
}

func (h handler) listTransfers(r cardRequest) error {
	present, balance := presenterOf(r.partner), r.subject.Currency.Minor(0)
	return server.StreamJSON(r.Context, "transfers", func(emit func(historyLine) error) error {
		return h.cards.EachTransfer(r.ctx, r.partner, r.subject, func(transfer giftcard.Transfer) error {
			balance = balance.Plus(transfer.Change())
			return emit(historyLine{present.transfer(transfer), transfer.Change().Decimal(), balance.Decimal(), transfer.Actor})
		})
	})
}

type changeBody struct {
	Type         giftcard.ChangeKind `json:"type"`
	Reason       *string             `json:"reason"`
	Datetime     string              `json:"datetime"`
	AuthorizedBy actor.Actor         `json:"authorized_by"`
}

func (h handler) listChanges(r cardRequest) error {
	present := presenterOf(r.partner)
	return server.StreamJSON(r.Context, "changes", func(emit func(changeBody) error) error {
		return h.cards.EachChange(r.ctx, r.partner, r.subject, func(change giftcard.Change) error {
			return emit(changeBody{change.Kind, orNull(change.Reason), present.datetime(change.MadeAt), change.Actor})
		})
	})
}
