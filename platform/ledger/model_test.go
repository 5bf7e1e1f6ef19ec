package ledger_test

import (
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/platform/ledger"
	"potluck/platform/money"
)

// model is the ledger's rules written a second time, as plainly as possible. Each method reports
// whether the operation is allowed, and a caller that gets false throws the model away.
type model struct {
	now       time.Time
	accounts  map[ledger.AccountID]modelAccount
	transfers []modelTransfer
	holds     []modelHold
}

type modelAccount struct {
	guarded     bool
	currency    money.Currency
	status      ledger.Status
	from, until time.Time
}

type modelTransfer struct {
	id, parent uuid.UUID
	from, to   ledger.AccountID
	minor      int64
}

type modelHold struct {
	id       uuid.UUID
	from, to ledger.AccountID
	minor    int64
	expires  time.Time
	ended    bool
}

func (m model) clone() model {
	return model{m.now, maps.Clone(m.accounts), slices.Clone(m.transfers), slices.Clone(m.holds)}
}

func (m *model) balance(id ledger.AccountID) (sum int64) {
	for _, t := range m.transfers {
		if t.to == id {
			sum += t.minor
		}
		if t.from == id {
			sum -= t.minor
		}
	}
	return sum
}

func (m *model) held(id ledger.AccountID) (sum int64) {
	for _, h := range m.holds {
		if h.from == id && !h.ended {
			sum += h.minor
		}
	}
	return sum
}

func (m *model) usable(id ledger.AccountID, amount money.Amount, override bool) bool {
	a := m.accounts[id]
	active := a.status == ledger.Open && !m.now.Before(a.from) && m.now.Before(a.until)
	return a.currency == amount.Currency && (!a.guarded || active || (override && a.status != ledger.Closed))
}

func (m *model) allows(from, to ledger.AccountID, amount money.Amount, override bool) bool {
	return from != to && amount.Minor > 0 && m.usable(from, amount, override) && m.usable(to, amount, override) &&
		(!m.accounts[from].guarded || m.balance(from)-m.held(from) >= amount.Minor)
}

func (m *model) move(from, to ledger.AccountID, amount money.Amount, override bool, parent uuid.UUID) bool {
	allowed := m.allows(from, to, amount, override)
	m.transfers = append(m.transfers, modelTransfer{parent: parent, from: from, to: to, minor: amount.Minor})
	return allowed
}

// refund gives back all that is left if amount is nil.
func (m *model) refund(of uuid.UUID, amount *money.Amount, override bool) bool {
	original := m.transfers[slices.IndexFunc(m.transfers, func(t modelTransfer) bool { return t.id == of })]
	left := original.minor
	for _, t := range m.transfers {
		if t.parent == of {
			left -= t.minor
		}
	}
	if amount == nil {
		amount = new(m.accounts[original.from].currency.Minor(left))
	}
	return original.parent == uuid.Nil && amount.Minor <= left && m.move(original.to, original.from, *amount, override, of)
}

// end reports the hold as it was.
func (m *model) end(id uuid.UUID) modelHold {
	at := slices.IndexFunc(m.holds, func(h modelHold) bool { return h.id == id })
	before := m.holds[at]
	m.holds[at].ended = true
	return before
}

func (m *model) apply(operation ledger.Operation) bool {
	switch o := operation.(type) {
	case ledger.Move:
		return m.move(o.From, o.To, o.Amount, o.Override, uuid.Nil)
	case ledger.Refund:
		return m.refund(o.Of, &o.Amount, o.Override)
	case ledger.Reverse:
		return m.refund(o.Of, nil, o.Override)
	case ledger.Reserve:
		allowed := m.accounts[o.From].guarded && o.ExpiresAt.After(m.now) && m.allows(o.From, o.To, o.Amount, false)
		m.holds = append(m.holds, modelHold{from: o.From, to: o.To, minor: o.Amount.Minor, expires: o.ExpiresAt})
		return allowed
	case ledger.Capture:
		h := m.end(o.Hold)
		amount := m.accounts[h.from].currency.Minor(h.minor)
		if o.Amount != nil {
			amount = *o.Amount
		}
		return !h.ended && m.now.Before(h.expires) && amount.Minor <= h.minor && m.move(h.from, h.to, amount, false, uuid.Nil)
	case ledger.Void:
		return !m.end(o.Hold).ended
	}
	return false
}

// name gives what the model has just made the ids that the ledger chose.
func (m *model) name(result ledger.Result) {
	for i, transfer := range result.Transfers {
		m.transfers[len(m.transfers)-len(result.Transfers)+i].id = transfer.ID
	}
	for _, hold := range result.Holds {
		if hold.Status == ledger.HoldOpen {
			m.holds[slices.IndexFunc(m.holds, func(h modelHold) bool { return h.id == uuid.Nil })].id = hold.ID
		}
	}
}
