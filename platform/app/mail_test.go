package app_test

import (
	"errors"
	"io"
	"net"
	netmail "net/mail"
	"strings"
	"testing"

	"github.com/emersion/go-smtp"
	"github.com/jmoiron/sqlx"

	"potluck/platform/config"
	"potluck/platform/database"
	"potluck/platform/mail"
	"potluck/platform/testing/apitest"
)

// postOffice is a mail server that does not know nobody@example.com.
type postOffice chan string

func (o postOffice) NewSession(*smtp.Conn) (smtp.Session, error) { return o, nil }
func (postOffice) Mail(string, *smtp.MailOptions) error          { return nil }
func (postOffice) Reset()                                        {}
func (postOffice) Logout() error                                 { return nil }

func (postOffice) Rcpt(to string, _ *smtp.RcptOptions) error {
	if to == "nobody@example.com" {
		return &smtp.SMTPError{Code: 550, Message: "no such user"}
	}
	return nil
}

func (o postOffice) Data(message io.Reader) error {
	text, err := io.ReadAll(message)
	o <- string(text)
	return err
}

func TestMailIsSentOnlyIfItsTransactionCommits(t *testing.T) {
	t.Parallel()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	office := make(postOffice, 3)
	smtpServer := smtp.NewServer(office)
	go func() { _ = smtpServer.Serve(listener) }()
	defer smtpServer.Close()
	shop := suite.Own(t, func(c *config.Config) { c.SMTPURL, c.MailFrom = "smtp://"+listener.Addr().String(), "pay@example.com" }).Partner(t)

	p, undo := shop.Partner(), errors.New("undo")
	for to, outcome := range map[string]error{"undone@example.com": undo, "nobody@example.com": nil, "robin@example.com": nil} {
		err := database.Transact(t.Context(), shop.Server.DB, func(tx *sqlx.Tx) error {
			must(t, shop.Server.Mail.Send(t.Context(), tx, p, mail.Message{To: to, Subject: "Hello\r\nBcc: spy@example.com", Text: "Your link"}))
			return outcome
		})
		if !errors.Is(err, outcome) {
			t.Fatal(err)
		}
	}
	apitest.Eventually(t, "both messages are dealt with", func() bool {
		return shop.Mail("robin@example.com")[0].Status == mail.Sent && shop.Mail("nobody@example.com")[0].Status == mail.Failed
	})
	message, err := netmail.ReadMessage(strings.NewReader(<-office))
	must(t, err)
	if header := message.Header; header.Get("To") != "<robin@example.com>" || header.Get("Bcc") != "" || !strings.Contains(header.Get("From"), shop.Name) {
		t.Errorf("the header is %v", header)
	}
	if len(office) > 0 || len(shop.Mail("undone@example.com")) > 0 {
		t.Error("mail from a transaction that was rolled back is there")
	}
}
