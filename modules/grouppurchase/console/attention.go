package console

import (
	"potluck/modules/grouppurchase"
	"potluck/web/kit"
)

var concerns = map[grouppurchase.Status]struct {
	tone                  kit.Tone
	title, remedy, action string
}{
	grouppurchase.Failed:       {kit.Danger, "A member's capture failed", "Collect again", "collect"},
	grouppurchase.PayoutFailed: {kit.Danger, "The provider refused a payout", "Retry the payout", "retry-payout"},
	grouppurchase.Collected:    {kit.Warning, "A payout is due", "Record a bank transfer", bankTransferPath},
	grouppurchase.OrgCommit:    {kit.Info, "A group is ready, and its holds will lapse", "Collect the funds", "collect"},
}

func (h handler) attention(r *kit.Request) (found []kit.Concern, err error) {
	backlog, err := h.purchases.PushBacklog(r, r.Partner)
	if err != nil {
		return nil, err
	}
	if backlog.Failure != "" {
		found = append(found, kit.Concern{
			Tone: kit.Danger, Title: "The merchant's push hook is failing", Detail: kit.Count(backlog.Events, "update") + " waiting. " + backlog.Failure,
			Remedy: kit.Link{Label: "Check its URL", Path: "settings"},
		})
	}
	for _, status := range []grouppurchase.Status{grouppurchase.Failed, grouppurchase.PayoutFailed, grouppurchase.Collected, grouppurchase.OrgCommit} {
		purchases, err := h.purchases.Search(r, r.Partner,
			grouppurchase.Filter{Statuses: []grouppurchase.Status{status}}, grouppurchase.Page{Limit: kit.MostResults - len(found)})
		if err != nil {
			return nil, err
		}
		for _, purchase := range purchases {
			concern, self := concerns[status], purchasePath(purchase.ID)
			found = append(found, kit.Concern{
				Tone: concern.tone, Title: concern.title, Detail: purchase.Name + ", " + purchase.Cost().Display(), Path: self,
				Remedy: kit.Link{Label: concern.remedy, Path: self + "/" + concern.action},
			})
		}
	}
	return found, nil
}
