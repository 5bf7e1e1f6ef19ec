package sections

import (
	"potluck/platform/audit"
	"potluck/web/kit"
)

const (
	auditPath       = "audit"
	serverAuditPath = "/console/audit"
)

var auditTones = map[audit.Status]kit.Tone{audit.Done: kit.Success, audit.Running: kit.Info, audit.Failed: kit.Danger}

func auditLink(r *kit.Request) kit.Link {
	if r.Partner == nil {
		return kit.Link{Label: "Audit log", Path: serverAuditPath}
	}
	return kit.Link{Label: "Audit log", Path: auditPath}
}

func (h handler) auditLog(r *kit.Request) (kit.View, error) {
	var filter audit.Filter
	r.Filter(kit.Day("from", "From", &filter.From), kit.DayEnd("to", "To", &filter.To))
	summary := "Sign-ins, and changes to the team and the list of partners. Each partner has its own log besides."
	if r.Partner != nil {
		summary = "Everything that was done from the console. Nothing can be removed."
		r.Filter(kit.Checkbox("money", "Only what moves money", &filter.MovesMoney))
	}
	return kit.View{Title: "Audit log", Summary: summary, Blocks: []kit.Block{kit.Table{
		Columns: []string{"Date", "Who", "Action", "Subject", "Reason", "Status", "Outcome"}, Empty: kit.Empty{Title: "Nothing has been done yet"},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = page.AfterID(), page.Limit
			return h.Audit.Each(r, ownerOf(r), filter, func(entry audit.Entry) error {
				return emit(entry.ID.String(), kit.Time(entry.StartedAt).To(kit.Path(auditLink(r).Path, entry.ID)), kit.Actor(entry.Actor),
					kit.Text(entry.Action), kit.Text(entry.Subject).To(entry.Path), kit.Text(entry.Reason).Shortened(),
					kit.Badge(entry.Status, auditTones[entry.Status]), kit.Text(entry.Message).Shortened())
			})
		},
	}}}, nil
}

func (h handler) auditEntry(r *kit.Request) (kit.View, error) {
	entry, err := h.Audit.Get(r, ownerOf(r), r.ID("id"))
	if r.Admin.Staff() {
		entry.Address = ""
	}
	blocks := kit.Pair{kit.Facts{Title: "Details", Facts: []kit.Fact{
		kit.Is("Who", kit.Actor(entry.Actor)), kit.Is("When", kit.Time(entry.StartedAt)), kit.Is("From", kit.Code(entry.Address)),
		kit.Is("Subject", kit.Text(entry.Subject).To(entry.Path)), kit.Is("Reason", kit.Prose(entry.Reason)), kit.Is("Outcome", kit.Prose(entry.Message)),
	}}}
	entered := kit.Facts{Title: "What was entered"}
	for _, detail := range entry.Details.V {
		entered.Facts = append(entered.Facts, kit.Is(detail.Label, kit.Prose(detail.Value)))
	}
	if len(entered.Facts) > 0 {
		blocks = append(blocks, entered)
	}
	return kit.View{Parent: auditLink(r), Title: entry.Action, Status: kit.Badge(entry.Status, auditTones[entry.Status]), Blocks: []kit.Block{blocks}}, err
}
