package grouppurchase

import (
	"context"
	_ "embed"
	"strings"
	"text/template"

	"github.com/jmoiron/sqlx"

	"potluck/platform/mail"
	"potluck/platform/partner"
)

//go:embed letters.txt
var letterTexts string

// letterTemplates has a template for each letter. Its first line is the subject.
var letterTemplates = template.Must(template.New("").Funcs(template.FuncMap{
	"inWords": InWords,
	"oneLine": func(text string) string { return strings.Join(strings.Fields(text), " ") },
}).Parse(letterTexts))

// letter is mail that an update will send. It is worded when the update has settled.
type letter struct {
	template string
	// to is nil for the merchant's agent.
	to, about *Member
}

// wording is what a letter's template can use.
type wording struct {
	*Group
	Merchant  string
	To, About *Member
	Link      string
}

// tell does nothing for the nil organizer of a purchase that is not claimed.
func (u *update) tell(member *Member, template string) { u.tellAbout(member, template, member) }

func (u *update) tellAbout(member *Member, template string, about *Member) {
	if member != nil {
		u.letters = append(u.letters, letter{template, member, about})
	}
}

func (u *update) tellAll(members []*Member, template string) {
	for _, member := range members {
		u.tell(member, template)
	}
}

func (u *update) tellAgent(template string) {
	if agentOf(u.partner, u.Purchase) != "" {
		u.letters = append(u.letters, letter{template: "agent_" + template})
	}
}

func (u *update) writeLetters(ctx context.Context) error {
	for _, letter := range u.letters {
		address := agentOf(u.partner, u.Purchase)
		words := wording{Group: u.Group, Merchant: MerchantName(u.partner), To: letter.to, About: letter.about}
		if letter.to != nil {
			address, words.Link = letter.to.Email, u.service.MemberURL(letter.to.Token)
		}
		if err := u.service.send(ctx, u.tx, u.partner, address, letter.template, words); err != nil {
			return err
		}
	}
	return nil
}

func (s *Service) send(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, address, template string, words wording) error {
	var written strings.Builder
	if err := letterTemplates.ExecuteTemplate(&written, template, words); err != nil {
		return err
	}
	subject, text, _ := strings.Cut(strings.TrimSpace(written.String()), "\n")
	return s.platform.Mail.Send(ctx, tx, p, mail.Message{To: address, Subject: subject, Text: strings.TrimSpace(text) + "\n"})
}
