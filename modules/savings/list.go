package savings

import (
	"context"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// State says whether a goal takes contributions, and if not, why.
type State string

// The states.
const (
	Open    State = "open"
	Ended   State = "ended"
	Deleted State = "deleted"
)

// State returns the goal's.
func (g Goal) State(p *partner.Partner) State {
	switch {
	case g.Deleted:
		return Deleted
	case g.Open(p):
		return Open
	}
	return Ended
}

// Filter chooses a page of goals, deleted ones too. Whatever is set must match.
type Filter struct {
	// Words are a part of the name.
	Words      string
	ExternalID string
	State      State
	// After is the last goal of the page before.
	After ID
	Limit int
}

// EachGoal visits the goals that match, newest first.
func (s *Service) EachGoal(ctx context.Context, p *partner.Partner, filter Filter, visit func(Goal) error) error {
	query := database.NewQuery(selectGoals+` WHERE g.partner_id = $1`, p.ID)
	query.If(filter.Words != "", `AND strpos(lower(g.name), lower(?)) > 0`, filter.Words)
	query.If(filter.ExternalID != "", `AND g.external_id = ?`, filter.ExternalID)
	query.If(filter.State != "", `
		AND ? = CASE WHEN g.deleted THEN 'deleted' WHEN g.closed_at IS NOT NULL OR g.end_date < ? THEN 'ended' ELSE 'open' END`,
		filter.State, Today(p))
	query.If(filter.After != 0, `AND g.account_id < (SELECT account_id FROM savings.goals WHERE partner_id = $1 AND id = ?)`, filter.After)
	query.Add(`ORDER BY g.account_id DESC LIMIT ?`, filter.Limit)
	return database.Each(ctx, s.DB, visit, query.Text, query.Arguments...)
}
