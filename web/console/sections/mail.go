package sections

import (
	"potluck/platform/mail"
	"potluck/web/kit"
)

const (
	mailPath = "mail"
	// Mail carries gift card codes and sign-in links, which a viewer must not have.
	mailRole = kit.Operator
)

var mailTones = map[mail.Status]kit.Tone{mail.Sent: kit.Success, mail.Queued: kit.Info, mail.Failed: kit.Danger}

func (h handler) outbox(r *kit.Request) (kit.View, error) {
	var filter mail.Filter
	r.Filter(kit.Line("to", "To", &filter.To), kit.Choice("status", "Status", &filter.Status, kit.Options(mail.Kept, mail.Queued, mail.Sent, mail.Failed)...))
	view := kit.View{Title: "Mail"}
	if h.Config.SMTPURL == "" {
		view.Blocks = []kit.Block{kit.Notice{Tone: kit.Info, Title: "No mail server is set.", Text: "Messages are kept here and not sent."}}
	}
	view.Blocks = append(view.Blocks, kit.Table{
		Columns: []string{"Subject", "To", "Status", "Written"}, Empty: kit.Empty{Title: "No mail yet", Text: "Receipts, invitations and gift cards will show here."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = page.AfterID(), page.Limit
			messages, err := h.Mail.List(r, r.Partner, filter)
			return emitEach(messages, err, func(m mail.Stored) error {
				return emit(m.ID.String(), kit.Prose(m.Subject).To(kit.Path(mailPath, m.ID)), kit.Text(m.To),
					kit.Badge(m.Status, mailTones[m.Status]), kit.Time(m.CreatedAt))
			})
		},
	})
	return view, nil
}

func (h handler) message(r *kit.Request) (kit.View, error) {
	message, err := h.Mail.Get(r, r.Partner, r.ID("id"))
	view := kit.View{
		Parent: kit.Link{Label: "Mail", Path: mailPath}, Title: message.Subject, Status: kit.Badge(message.Status, mailTones[message.Status]),
		Blocks: []kit.Block{kit.Split{
			Main: []kit.Block{kit.Listing{Text: message.Text}},
			Side: []kit.Block{kit.Facts{Facts: []kit.Fact{
				kit.Is("To", kit.Text(message.To)), kit.Is("Written", kit.Time(message.CreatedAt)), kit.Is("The mail server said", kit.Prose(message.Failure)),
			}}},
		}},
	}
	if h.Config.SMTPURL != "" && message.Status != mail.Queued {
		view.Buttons = []kit.Link{{Label: "Send again", Path: kit.Path(mailPath, message.ID, "resend")}}
	}
	return view, err
}

func (h handler) resendMessage(r *kit.Request) (kit.Form, error) {
	message, err := h.Mail.Get(r, r.Partner, r.ID("id"))
	return kit.Form{
		Subject: "Message", Back: kit.Path(mailPath, message.ID), Summary: "Sends the same message to " + message.To + ".",
		Submit: func(string) (kit.Outcome, error) {
			return kit.Done("The message is on its way."), h.Mail.Resend(r, r.Partner, message.ID)
		},
	}, err
}
