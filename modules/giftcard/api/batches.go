package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/modules/giftcard"
	"potluck/platform/auth"
	"potluck/platform/money"
	"potluck/platform/server"
)

type batchBody struct {
	ID          string         `json:"id,omitempty"`
	Count       int            `json:"count"`
	Total       string         `json:"total"`
	Currency    money.Currency `json:"currency"`
	AccountsURL string         `json:"accounts_url,omitempty"`
	CSVURL      string         `json:"csv_url,omitempty"`
}

func presentBatch(batch giftcard.Batch) batchBody {
	accounts := accountsPath + "/?batch=" + batch.ID.String()
	return batchBody{batch.ID.String(), batch.Count, batch.Total.Decimal(), batch.Total.Currency, accounts, accounts + "&format=csv"}
}

func (h handler) issueBatch(c *gin.Context) error {
	body, err := server.JSON(c)
	if err != nil {
		return err
	}
	p := auth.Partner(c)
	draft := giftcard.BatchDraft{
		Terms: h.decodeTerms(p, body), WithPINs: body.Get("with_pins").Bool(),
		Count: int(required(body, "count").Integer(1, int64(server.Limits(c).BatchItems))),
	}
	if err := body.Err(); err != nil {
		return err
	}
	batch, err := h.cards.IssueBatch(c.Request.Context(), p, draft)
	if err != nil {
		return err
	}
	answer := presentBatch(batch)
	created(c, answer.AccountsURL, answer)
	return nil
}

type importBody struct {
	batchBody
	DryRun         bool     `json:"dry_run"`
	Ended          int      `json:"ended"`
	IgnoredColumns []string `json:"ignored_columns"`
}

func (h handler) importCards(c *gin.Context) error {
	dryRun := server.Query(c).Get("dry_run").Bool()
	table, err := server.Sheet(c, giftcard.ImportColumns) // It reports a fault anywhere in the query.
	if err != nil {
		return err
	}
	done, err := h.cards.Import(c.Request.Context(), auth.Partner(c), table, dryRun)
	if err != nil {
		return err
	}
	answer := importBody{presentBatch(done.Batch), done.DryRun, done.Ended, append([]string{}, done.Ignored...)}
	if done.DryRun {
		answer.ID, answer.AccountsURL, answer.CSVURL = "", "", ""
		c.JSON(http.StatusOK, answer)
		return nil
	}
	created(c, answer.AccountsURL, answer)
	return nil
}
