package webtest_test

import (
	"testing"

	subscription "potluck/modules/subscription/module"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestTheDemosSubscriptionsAreBilledInEveryMonth(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, nil)
	server.StopJobs(t)
	shop := server.Partner(t)
	must(t, subscription.New(server.Services).Demo.Seed(t.Context(), shop.Partner()))
	const months, column = 12, 4
	for _, month := range consoletest.SignIn(t, shop, kit.Viewer).Open(".").Rows()[:months] {
		if month[column] == "$0.00" || len(month[column]) > len("$9,999.99") {
			t.Errorf("%s has billed %s", month[0], month[column])
		}
	}
}

func TestStuckWorkNeedsAttentionUntilItsRemedyIsTaken(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	addGoal(shop, "Canoe", "")
	for _, damage := range []string{
		`UPDATE payments.payments SET alert = 'The provider reports another amount.' WHERE partner_id = $1`,
		`INSERT INTO jobs.river_job (kind, args, state, attempt, max_attempts, attempted_at, finalized_at, errors)
		 VALUES ('clock.sweep', jsonb_build_object('partner', $1::bigint), 'discarded', 3, 3, now(), now(), ARRAY['{"error": "disk full"}'::jsonb])`,
	} {
		_, err := shop.Server.DB.ExecContext(t.Context(), damage, shop.Partner().ID)
		must(t, err)
	}
	consoletest.SignInStaff(t, shop, kit.Viewer).Open(".").Shows("The job clock.sweep failed").Lacks("disk full", "/retry")
	operator := consoletest.SignIn(t, shop, kit.Operator)
	home := operator.Open(".").Shows("A payment of $32.50 is not settled", "disk full")
	home.Click("Ask again").Submit("reason", "Checked with them").Shows("The provider answered")
	home.Click("Run again").Submit().Shows("will run in a moment")
	operator.Open(".").Shows("All is well")
}
