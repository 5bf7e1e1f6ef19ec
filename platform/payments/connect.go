package payments

import (
	"context"
	"net/url"
	"strings"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

// NoticePath is where providers' webhooks arrive, below it by provider and partner.
const NoticePath = "/providers"

// Connect adds a real provider. It is for start-up.
func (s *Service) Connect(name string, connector Connector) {
	s.providers[name], s.connectors[name] = connector, connector
}

// Resolve names the provider that would take a partner's payment through the wanted one. It is
// the one place that keeps sandbox partners from real providers and live ones from the sandbox.
func (s *Service) Resolve(p *partner.Partner, wanted string) (string, error) {
	if p.Sandbox {
		return Sandbox, nil
	}
	if wanted == "" {
		wanted = s.choice(p)
	}
	connector := s.connectors[wanted]
	if connector == nil {
		return "", ErrNoProvider
	}
	if missing := connector.Account(p).Missing; len(missing) > 0 {
		return "", ErrNoProvider.Saying("The payment provider %s is not connected for this partner: set %s.", wanted, strings.Join(missing, ", "))
	}
	return wanted, nil
}

// choice prefers an account that is complete to one that is only begun, whose error then says what it lacks.
func (s *Service) choice(p *partner.Partner) (begun string) {
	if chosen := Choice.Of(p); chosen != "" {
		return chosen
	}
	for _, name := range connectable {
		if connector := s.connectors[name]; connector == nil {
			continue
		} else if account := connector.Account(p); len(account.Missing) == 0 {
			return name
		} else if account.Begun && begun == "" {
			begun = name
		}
	}
	return begun
}

// Connection is the result of checking a partner's account at one provider.
type Connection struct {
	Provider string `json:"provider"`
	// Chosen marks the provider for payments that name none.
	Chosen bool `json:"chosen"`
	// Problem is empty if the provider accepted the credentials.
	Problem string `json:"problem"`
	// WebhookURL is what to enter at the provider.
	WebhookURL string `json:"webhook_url"`
}

// CheckProviders tries the credentials of each provider that the partner has chosen or begun to set up.
func (s *Service) CheckProviders(ctx context.Context, p *partner.Partner) (connections []Connection, err error) {
	if p.Sandbox {
		return nil, fault.New(fault.Refused, "%s is a sandbox partner, which never reaches a real provider.", p.Name)
	}
	for _, name := range connectable {
		connector, chosen := s.connectors[name], name == s.choice(p)
		if connector == nil || (!chosen && !connector.Account(p).Begun) {
			continue
		}
		connection := Connection{Provider: name, Chosen: chosen, WebhookURL: s.publicURL + NoticePath + "/" + name + "/" + url.PathEscape(p.Name)}
		_, err := s.Resolve(p, name)
		if err == nil {
			err = connector.Check(ctx, p)
		}
		if err != nil {
			connection.Problem = explain(err)
		}
		connections = append(connections, connection)
	}
	if len(connections) == 0 {
		return nil, ErrNoProvider
	}
	return connections, nil
}
