// Package console describes savings goals' pages in the console.
package console

import (
	"errors"
	"time"

	"potluck/modules/savings"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

const (
	goalsPath         = "savings/goals"
	contributionsPath = "savings/contributions"
)

type handler struct{ goals *savings.Service }

// New returns the module's part of the console.
func New(goals *savings.Service) kit.Module {
	h := handler{goals}
	return kit.Module{
		Title: "Savings",
		Pages: []kit.Page{
			{Path: goalsPath, Menu: "Goals", Show: h.list},
			{Path: goalsPath + "/:id", Show: h.goal},
			{Path: contributionsPath + "/:id", Show: h.contribution},
		},
		Actions: []kit.Action{
			{Path: goalsPath + "/:id/refund", Title: "Refund everyone", MovesMoney: true, Danger: true, Long: true, Form: h.refundGoal},
			{Path: goalsPath + "/:id/close", Title: "Close the goal", MovesMoney: true, Danger: true, Long: true, Form: h.closeGoal},
			{Path: contributionsPath + "/:id/refund", Title: "Refund", MovesMoney: true, Form: h.refund},
		},
		Search: h.search,
		Locate: locate,
		Volume: []string{savings.Purpose},
	}
}

func goalPath(id savings.ID) string         { return kit.Path(goalsPath, id) }
func contributionPath(id savings.ID) string { return kit.Path(contributionsPath, id) }

// ours keeps the console from saying, as the protocol must, that another partner has an id.
func ours[T any](found T, err error) (T, error) {
	if errors.Is(err, savings.ErrNotOwner) {
		err = fault.New(fault.NotFound, "There is no such record.")
	}
	return found, err
}

func (h handler) findGoal(r *kit.Request, id string) (savings.Goal, error) {
	return ours(h.goals.AnyGoal(r, r.Partner, savings.ParseID(id)))
}

func (h handler) findContribution(r *kit.Request, id string) (savings.Contribution, error) {
	return ours(h.goals.AnyContribution(r, r.Partner, savings.ParseID(id)))
}

// day shows a date that belongs to no zone as that date in the page's.
func day(r *kit.Request, date *time.Time) kit.Cell {
	if date == nil {
		return kit.Cell{}
	}
	return kit.Date(time.Date(date.Year(), date.Month(), date.Day(), 12, 0, 0, 0, r.Location()))
}

func (h handler) search(r *kit.Request, text string) (results []kit.Result, err error) {
	add := func(goal savings.Goal) error {
		results = append(results, kit.Result{Kind: "Savings goal", Title: goal.Name, Detail: progress(goal), Path: goalPath(goal.ID)})
		return nil
	}
	if goal, err := h.findGoal(r, text); err == nil {
		_ = add(goal) // It never fails.
	} else if !fault.IsKind(err, fault.NotFound) {
		return nil, err
	}
	if c, err := h.findContribution(r, text); err == nil {
		results = append(results, kit.Result{Kind: "Contribution", Title: c.Amount.Display(), Detail: string(c.Status), Path: contributionPath(c.ID)})
	} else if !fault.IsKind(err, fault.NotFound) {
		return nil, err
	}
	err = h.goals.EachGoal(r, r.Partner, savings.Filter{ExternalID: text, Limit: kit.MostResults}, add)
	return results, err
}

func locate(_ *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	return kit.Link{Label: "Contribution " + transfer.Reference, Path: kit.Path(contributionsPath, transfer.Reference)}, nil
}
