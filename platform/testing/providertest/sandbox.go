package providertest

import (
	"net/http"
	"testing"

	"potluck/platform/testing/apitest"
)

type sandboxPayer struct {
	*apitest.Client
	t *testing.T
}

// SandboxPayer pays a sandbox partner.
func SandboxPayer(t *testing.T, shop *apitest.Client) Payer { return sandboxPayer{shop, t} }

func (s sandboxPayer) Approve(payURL string) string {
	return s.Anonymous().Post(payURL, "outcome=approve").Want(http.StatusSeeOther).Header.Get("Location")
}

func (s sandboxPayer) Spoil() {
	_, err := s.Server.DB.Exec(`UPDATE payments.sandbox_checkouts SET fail_capture = true WHERE partner_id = $1`, s.Partner().ID)
	must(s.t, err)
}

func (s sandboxPayer) Funds() (held, taken int64) {
	must(s.t, s.Server.DB.QueryRow(`
		SELECT coalesce(sum(amount) FILTER (WHERE stage = 'authorized' AND hold_expires_at > $2), 0),
		       coalesce(sum(captured - (SELECT coalesce(sum(value::bigint), 0) FROM jsonb_each_text(refunds))), 0)
		FROM payments.sandbox_checkouts WHERE partner_id = $1`, s.Partner().ID, s.Partner().Now()).Scan(&held, &taken))
	return held, taken
}
