package savings

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

const goalsPerRound = 1000

// Search chooses goals. Whatever is set must match.
type Search struct {
	ID         ID
	ExternalID string
	// ExternalIDPart is literal, but matches in any letter case.
	ExternalIDPart string
	// Exactly makes it ErrNoGoal if nothing matches.
	Exactly bool
}

// Visitor is told of each goal, then of its contributions, and then that the goal is over.
type Visitor interface {
	BeginGoal(Goal) error
	Contribution(Contribution) error
	EndGoal(Goal) error
}

// Search visits the goals that match, oldest first. It takes two queries for each thousand goals,
// all on one snapshot, so that a goal's amount agrees with its contributions.
func (s *Service) Search(ctx context.Context, p *partner.Partner, search Search, visitor Visitor) error {
	return database.Snapshot(ctx, s.DB, func(tx *sqlx.Tx) error {
		for after := ledger.AccountID(0); ; {
			goals, err := search.round(ctx, tx, p, after)
			if err == nil && len(goals) == 0 && search.Exactly {
				return ErrNoGoal
			}
			if err != nil || len(goals) == 0 {
				return err
			}
			if err := visit(ctx, tx, p, goals, visitor); err != nil || len(goals) < goalsPerRound {
				return err
			}
			after = goals[len(goals)-1].AccountID
		}
	})
}

// round orders goals by their accounts, whose ids rise as they are opened.
func (s Search) round(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, after ledger.AccountID) (goals []Goal, err error) {
	query := database.NewQuery(selectGoals+` WHERE g.partner_id = $1 AND NOT g.deleted AND g.account_id > $2`, p.ID, after)
	query.If(s.ID != 0, `AND g.id = ?`, s.ID)
	query.If(s.ExternalID != "", `AND g.external_id = ?`, s.ExternalID)
	query.If(s.ExternalIDPart != "", `AND strpos(lower(g.external_id), lower(?)) > 0`, s.ExternalIDPart)
	query.Add(fmt.Sprint(`ORDER BY g.account_id LIMIT `, goalsPerRound))
	err = tx.SelectContext(ctx, &goals, query.Text, query.Arguments...)
	return goals, err
}

func visit(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goals []Goal, visitor Visitor) error {
	at := 0
	// moveTo ends goals and begins the next until the one with the id has begun, or all have ended.
	moveTo := func(id ID) (err error) {
		for err == nil && at < len(goals) && goals[at].ID != id {
			if err, at = visitor.EndGoal(goals[at]), at+1; err == nil && at < len(goals) {
				err = visitor.BeginGoal(goals[at])
			}
		}
		return err
	}
	if err := visitor.BeginGoal(goals[0]); err != nil {
		return err
	}
	err := database.Each(ctx, tx, func(c Contribution) error {
		if err := moveTo(c.GoalID); err != nil {
			return err
		}
		return visitor.Contribution(c)
	}, selectContributions+` AND goal_id = ANY ($2) ORDER BY array_position($2, goal_id), place`,
		p.ID, database.Integers(goals, func(g Goal) ID { return g.ID }))
	if err != nil {
		return err
	}
	return moveTo(0)
}

// ContributionFilter chooses among a goal's contributions. Whatever is set must match.
type ContributionFilter struct {
	ID     ID
	Status Status
	// Limit, if set, asks for a page of the newest, which follows the contribution After.
	Limit int
	After ID
}

// EachContribution visits a goal's contributions that match, oldest first unless it is a page.
func (s *Service) EachContribution(ctx context.Context, p *partner.Partner, goalID ID, filter ContributionFilter, visit func(Contribution) error) error {
	query := database.NewQuery(selectContributions+` AND goal_id = $2`, p.ID, goalID)
	query.If(filter.ID != 0, `AND id = ?`, filter.ID)
	query.If(filter.Status != "", `AND status = ?`, filter.Status)
	query.If(filter.After != 0, `AND place < (SELECT place FROM savings.contributions WHERE partner_id = $1 AND id = ?)`, filter.After)
	query.Add(`ORDER BY place`)
	query.If(filter.Limit > 0, `DESC LIMIT ?`, filter.Limit)
	return database.Each(ctx, s.DB, visit, query.Text, query.Arguments...)
}

// LatestGiven returns up to limit of a goal's settled contributions that still count, newest first.
func (s *Service) LatestGiven(ctx context.Context, p *partner.Partner, goalID ID, limit int) ([]Contribution, error) {
	return latestGiven(ctx, s.DB, p, goalID, limit)
}

func latestGiven(ctx context.Context, q database.Querier, p *partner.Partner, goalID ID, limit int) (given []Contribution, err error) {
	err = q.SelectContext(ctx, &given, selectContributions+`
		AND goal_id = $2 AND status = 'Settled' AND refunded < amount ORDER BY place DESC LIMIT $3`, p.ID, goalID, limit)
	return given, err
}
