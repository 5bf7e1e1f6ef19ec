package seal

import (
	"context"
	"encoding/hex"
	"fmt"

	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
	"potluck/platform/verify"
)

// Witness is the newest link of each chain, to be kept where the database's users cannot write. A
// chain that has lost its newest links is still a sound chain; only a witness can tell. Its JSON is
// a stored format.
type Witness struct {
	Heads []Head `json:"heads"`
}

// Head is the newest link of one partner's chain.
type Head struct {
	PartnerID partner.ID `json:"partner_id"`
	Partner   string     `json:"partner"`
	Number    int64      `json:"seal"`
	Signature string     `json:"signature"`
}

// Check finds the witness's links in the chains, and then replaces them with the newest ones.
func (w *Witness) Check() verify.Check {
	return verify.Check{Claim: "every seal that the witness saw is still there", Inspect: w.inspect}
}

func (w *Witness) inspect(ctx context.Context, tx *sqlx.Tx, _ *partner.ID, finding *verify.Finding) error {
	for _, head := range w.Heads {
		var present bool
		err := tx.GetContext(ctx, &present, `
			SELECT EXISTS (SELECT FROM ledger.seals WHERE partner_id = $1 AND number = $2 AND encode(signature, 'hex') = $3)
			   AND EXISTS (SELECT FROM platform.partners WHERE id = $1)`, head.PartnerID, head.Number, head.Signature)
		if err != nil {
			return err
		}
		if !present {
			finding.Add(head.Partner, fmt.Sprintf("seal %d has been removed or replaced", head.Number))
		}
	}
	finding.Note = fmt.Sprintf("Chains that it had seen: %d.", len(w.Heads))
	var chains []chain
	err := tx.SelectContext(ctx, &chains, selectChains+`WHERE number > 0 ORDER BY partner_id`)
	w.Heads = []Head{}
	for _, c := range chains {
		w.Heads = append(w.Heads, Head{c.PartnerID, c.Name, c.Number, hex.EncodeToString(c.Signature)})
	}
	return err
}
