package mail

import (
	"context"
	"errors"
	"net/netip"
	"net/url"
	"strconv"
	"strings"
	"time"

	gomail "github.com/wneessen/go-mail"

	"potluck/platform/input"
)

const smtpTimeout = 30 * time.Second

// Sender is a mail server and the address to send from.
type Sender struct {
	host    string
	options []gomail.Option
	from    string
}

// NewSender reads smtp://user:password@host:port, which requires STARTTLS unless the host is this
// machine, or smtps://, which begins with TLS. It returns nil for an empty URL.
func NewSender(address, from string) (*Sender, error) {
	if address == "" {
		return nil, nil
	}
	server, err := url.Parse(address)
	if err != nil || server.Hostname() == "" || (server.Scheme != "smtp" && server.Scheme != "smtps") {
		return nil, errors.New("smtp_url: must look like smtp://user:password@host:587 or smtps://host")
	}
	if from == "" {
		from = "potluck@" + server.Hostname()
		if !isLocal(server.Hostname()) {
			return nil, errors.New("mail_from: is required with smtp_url")
		}
	}
	if from, err = input.ParseEmail("mail_from", from); err != nil {
		return nil, err
	}
	return &Sender{host: server.Hostname(), options: clientOptions(server), from: from}, nil
}

func clientOptions(server *url.URL) []gomail.Option {
	port, security, login := 587, gomail.WithTLSPolicy(gomail.TLSMandatory), gomail.SMTPAuthAutoDiscover
	if server.Scheme == "smtps" {
		port, security = 465, gomail.WithSSL()
	} else if isLocal(server.Hostname()) {
		port, security, login = 25, gomail.WithTLSPolicy(gomail.NoTLS), gomail.SMTPAuthPlainNoEnc
	}
	if given, err := strconv.Atoi(server.Port()); err == nil {
		port = given
	}
	options := []gomail.Option{security, gomail.WithPort(port), gomail.WithTimeout(smtpTimeout)}
	if password, ok := server.User.Password(); ok {
		options = append(options, gomail.WithSMTPAuth(login), gomail.WithUsername(server.User.Username()), gomail.WithPassword(password))
	}
	return options
}

func isLocal(host string) bool {
	address, err := netip.ParseAddr(host)
	return host == "localhost" || (err == nil && address.IsLoopback())
}

func (s *Sender) send(ctx context.Context, senderName string, stored Stored) error {
	message := gomail.NewMsg(gomail.WithNoDefaultUserAgent())
	if err := errors.Join(message.FromFormat(senderName, s.from), message.To(stored.To)); err != nil {
		return err
	}
	// A retry keeps its id, so that mail programs can tell it for the same message.
	message.SetMessageIDWithValue(stored.ID.String() + s.from[strings.LastIndex(s.from, "@"):])
	message.Subject(stored.Subject)
	message.SetBodyString(gomail.TypeTextPlain, stored.Text)
	client, err := gomail.NewClient(s.host, s.options...)
	if err != nil {
		return err
	}
	if err := client.DialAndSendWithContext(ctx, message); err != nil && !message.IsDelivered() {
		return err
	}
	return nil
}

func isPermanent(err error) bool {
	refusal, ok := errors.AsType[*gomail.SendError](err)
	return ok && refusal.ErrorCode() >= 500
}
