package grouppurchase

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/platform/partner"
)

// rowsPerRead is how much of a long list is read at a time, so that a slow client holds no connection.
const rowsPerRead = 500

// Filter chooses purchases. They must meet every field that is not zero.
type Filter struct {
	MerchantID  string
	InventoryID string
	// PurchaseID is Potluck's id or the merchant's.
	PurchaseID string
	Statuses   []Status
	Created    Window
	// ChangedTo and Changed ask for one change that is to any of these and within that window.
	ChangedTo []Status
	Changed   Window
	// Member is a member's whole e-mail address.
	Member string
	// Words are looked for in the name, the merchant's id and the members' addresses.
	Words string
}

// Window holds the instants from From up to, but not including, Before. A zero end is unbounded.
type Window struct{ From, Before time.Time }

// conditions is a WHERE clause under construction.
type conditions struct {
	clauses   []string
	arguments []any
}

// mark adds an argument and returns its placeholder.
func (c *conditions) mark(argument any) string {
	c.arguments = append(c.arguments, argument)
	return fmt.Sprintf("$%d", len(c.arguments))
}

func (c *conditions) add(clause string) { c.clauses = append(c.clauses, clause) }

func (c *conditions) String() string { return strings.Join(c.clauses, " AND ") }

func (c *conditions) within(column string, window Window) string {
	clause := "true"
	if !window.From.IsZero() {
		clause += " AND " + column + " >= " + c.mark(window.From)
	}
	if !window.Before.IsZero() {
		clause += " AND " + column + " < " + c.mark(window.Before)
	}
	return clause
}

func (f Filter) conditions(p *partner.Partner) *conditions {
	c := &conditions{}
	c.add("p.partner_id = " + c.mark(p.ID))
	c.add(c.within("p.created_at", f.Created))
	if f.MerchantID != "" && !strings.EqualFold(f.MerchantID, p.Name) {
		c.add("false")
	}
	if f.InventoryID != "" {
		c.add("p.inventory_id = " + c.mark(f.InventoryID))
	}
	if f.PurchaseID != "" {
		c.add("(p.id = " + c.mark(asUUID(f.PurchaseID)) + " OR p.reference = " + c.mark(f.PurchaseID) + ")")
	}
	if len(f.Statuses) > 0 {
		c.add("p.status = ANY (" + c.mark(statusArray(f.Statuses)) + ")")
	}
	if f.Member != "" {
		c.add(`p.id = ANY (ARRAY(
			SELECT m.purchase_id FROM grouppurchase.users u
			JOIN grouppurchase.members m ON (m.partner_id, m.user_id) = (u.partner_id, u.id)
			WHERE u.partner_id = $1 AND u.email = lower(` + c.mark(f.Member) + `)))`)
	}
	f.addChange(c)
	f.addWords(c)
	return c
}

func (f Filter) addChange(c *conditions) {
	if len(f.ChangedTo) == 0 && f.Changed.From.IsZero() && f.Changed.Before.IsZero() {
		return
	}
	change := c.within("c.changed_at", f.Changed)
	if len(f.ChangedTo) > 0 {
		change += " AND c.changed_to = ANY (" + c.mark(statusArray(f.ChangedTo)) + ")"
	}
	c.add("EXISTS (SELECT FROM grouppurchase.changes c WHERE (c.partner_id, c.purchase_id) = (p.partner_id, p.id) AND " + change + ")")
}

func (f Filter) addWords(c *conditions) {
	if f.Words == "" {
		return
	}
	words := c.mark(f.Words)
	c.add(`(strpos(lower(p.name || ' ' || p.reference), lower(` + words + `)) > 0 OR EXISTS (
		SELECT FROM grouppurchase.members m JOIN grouppurchase.users u ON (u.partner_id, u.id) = (m.partner_id, m.user_id)
		WHERE (m.partner_id, m.purchase_id) = (p.partner_id, p.id) AND strpos(u.email, lower(` + words + `)) > 0))`)
}

// Page names a stretch of a list of purchases.
type Page struct {
	// AfterCreatedAt and AfterID are those of the last purchase of the page before, or zero for the first page.
	AfterCreatedAt time.Time
	AfterID        uuid.UUID
	NewestFirst    bool
	Limit          int
}

// Search returns one page of the purchases that match.
func (s *Service) Search(ctx context.Context, p *partner.Partner, filter Filter, page Page) (purchases []Purchase, err error) {
	c := filter.conditions(p)
	beyond, order := ">", "p.created_at, p.id"
	if page.NewestFirst {
		beyond, order = "<", "p.created_at DESC, p.id DESC"
	}
	if page.AfterID != uuid.Nil {
		c.add("(p.created_at, p.id) " + beyond + " (" + c.mark(page.AfterCreatedAt) + ", " + c.mark(page.AfterID) + ")")
	}
	limit := c.mark(page.Limit)
	err = s.platform.DB.SelectContext(ctx, &purchases, `
		SELECT `+purchaseColumns+` FROM grouppurchase.purchases p WHERE `+c.String()+` ORDER BY `+order+` LIMIT `+limit, c.arguments...)
	return purchases, err
}

// EachPurchase visits every purchase that matches, oldest first.
func (s *Service) EachPurchase(ctx context.Context, p *partner.Partner, filter Filter, visit func(Purchase) error) error {
	return eachRow(func(last Purchase) ([]Purchase, error) {
		return s.Search(ctx, p, filter, Page{AfterCreatedAt: last.CreatedAt, AfterID: last.ID, Limit: rowsPerRead})
	}, visit)
}

// eachRow walks a list that read returns rowsPerRead at a time, starting after the zero T.
func eachRow[T any](read func(last T) ([]T, error), visit func(T) error) error {
	var last T
	for {
		rows, err := read(last)
		if err != nil {
			return err
		}
		for _, last = range rows {
			if err := visit(last); err != nil {
				return err
			}
		}
		if len(rows) < rowsPerRead {
			return nil
		}
	}
}
