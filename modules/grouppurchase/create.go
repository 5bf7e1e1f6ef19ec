package grouppurchase

import (
	"cmp"
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// ErrDuplicate refuses a purchase_id that the merchant has used.
var ErrDuplicate = &fault.Error{Kind: fault.Invalid, Code: "duplicate_purchase", Field: "purchase_id", Message: "purchase_id: is in use"}

// Create starts a purchase that has no organizer yet. For a draft with no price it asks the
// merchant's pull hook, whose answer also fills in whatever else the draft left out.
func (s *Service) Create(ctx context.Context, p *partner.Partner, draft Draft) (Purchase, error) {
	purchase, picture, refusal := s.prepare(ctx, p, draft)
	return idempotency.Once(ctx, s.platform.Idempotency, p, func(tx *sqlx.Tx) (Purchase, error) {
		if refusal != nil {
			return Purchase{}, refusal // A retry gets its first answer, even if its deadline has passed since.
		}
		if err := insertPurchase(ctx, tx, purchase); err != nil {
			return Purchase{}, err
		}
		u, err := s.apply(ctx, tx, p, purchase.ID.String(), func(u *update, ctx context.Context) error {
			err := u.setPicture(ctx, picture)
			u.noteChange(NotClaimed, "created")
			return err
		})
		if err != nil {
			return Purchase{}, err
		}
		return u.Purchase, nil
	})
}

// prepare does the part of Create that calls other servers.
func (s *Service) prepare(ctx context.Context, p *partner.Partner, draft Draft) (Purchase, fetched, error) {
	if err := checkReference(draft.Reference); err != nil {
		return Purchase{}, fetched{}, err
	}
	if !draft.priced() && pullHook.isSet(p) {
		pulled, err := s.pull(ctx, p, draft.Reference)
		if err != nil {
			return Purchase{}, fetched{}, err
		}
		draft = draft.over(pulled)
	}
	purchase, err := s.fromDraft(p, draft)
	if err != nil {
		return Purchase{}, fetched{}, err
	}
	return purchase, s.fetchPicture(ctx, draft.ImageURL), nil
}

// checkReference refuses an id that could not stand as one segment of a URL's path.
func checkReference(reference string) error {
	switch reference {
	case "":
		return fault.Field("purchase_id", "is required")
	case ".", "..":
		return fault.Field("purchase_id", "cannot be %s", fault.Quote(reference))
	}
	return nil
}

func (s *Service) fromDraft(p *partner.Partner, draft Draft) (Purchase, error) {
	terms, err := draft.terms(p)
	if err != nil {
		return Purchase{}, err
	}
	purchase := Purchase{
		PartnerID: p.ID, ID: uuid.Must(uuid.NewV7()), Reference: draft.Reference, Status: NotClaimed, Details: draft.Details,
		Terms: terms, CostMinor: terms.CostFor(0), Inventory: InventoryUnknown, CreatedAt: p.Now(),
		Deadline: closeOfDay(p.Now().AddDate(0, 0, defaultDays.Of(p))), OrganizerToken: secret.Token(), PublicToken: secret.Token(),
	}
	purchase.Name = cmp.Or(draft.Name, draft.Reference)
	if !draft.Deadline.IsZero() {
		purchase.Deadline, purchase.LatestDeadline = draft.Deadline, &draft.Deadline
	}
	return purchase, cmp.Or(checkDeadline("commit_deadline", purchase.Deadline, p.Now()), s.checkPrice(terms))
}

func (d Draft) terms(p *partner.Partner) (Terms, error) {
	splitting, price, err := d.price()
	if err != nil {
		return Terms{}, err
	}
	written, err := price.currency()
	if err != nil {
		return Terms{}, err
	}
	terms := Terms{Splitting: splitting, Currency: cmp.Or(d.Currency, written, defaultCurrency.Of(p))}
	terms.MinPeople = cmp.Or(d.MinPeople, min(defaultMinPeople.Of(p), cmp.Or(d.MaxPeople, MostPeople)))
	terms.MaxPeople = cmp.Or(d.MaxPeople, max(defaultMaxPeople.Of(p), terms.MinPeople))
	if terms.MinPeople > terms.MaxPeople {
		return Terms{}, fault.Field("min_people", "%d is more than max_people, %d", terms.MinPeople, terms.MaxPeople)
	}
	terms.PriceMinor, err = price.minor(terms.Currency)
	return terms, err
}

// price returns the splitting method and the one of the two prices that it uses.
func (d Draft) price() (Splitting, Written, error) {
	switch {
	case d.Splitting == "" && d.Cost.Given() && d.CostPerPerson.Given():
		return "", Written{}, fault.Field("cost_per_person", "cannot stand beside purchase_cost unless splitting_type says which counts")
	case d.CostPerPerson.Given() && cmp.Or(d.Splitting, FixedPerPerson) == FixedPerPerson:
		return FixedPerPerson, d.CostPerPerson, nil
	case d.Splitting == FixedPerPerson:
		return "", Written{}, fault.Field("cost_per_person", "is required for %s", FixedPerPerson)
	case !d.Cost.Given():
		return "", Written{}, fault.Field("purchase_cost", "is required, or else cost_per_person for %s", FixedPerPerson)
	}
	return cmp.Or(d.Splitting, EvenSplit), d.Cost, nil
}

// checkPrice refuses terms under which a full group would owe more than can be posted.
func (s *Service) checkPrice(terms Terms) error {
	if err := s.platform.Ledger.CheckAmount(terms.Currency.Minor(terms.CostFor(terms.MaxPeople))); err != nil {
		return fault.Field(terms.priceField(), "is too high for a group of %d. %v", terms.MaxPeople, err)
	}
	return nil
}

func (t Terms) priceField() string {
	if t.Splitting == FixedPerPerson {
		return "cost_per_person"
	}
	return "purchase_cost"
}

func insertPurchase(ctx context.Context, tx *sqlx.Tx, purchase Purchase) error {
	_, err := tx.NamedExecContext(ctx, `
		INSERT INTO grouppurchase.purchases (partner_id, id, reference, status, name, description, link_url, agent_email,
			image_url, image_error, splitting, currency, price_minor, cost_minor, min_people, max_people, people, tipped,
			deadline, latest_deadline, expired, inventory_id, inventory, awaits_substitute, organizer_token, public_token, created_at)
		VALUES (:partner_id, :id, :reference, :status, :name, :description, :link_url, :agent_email,
			'', '', :splitting, :currency, :price_minor, :cost_minor, :min_people, :max_people, 0, false,
			:deadline, :latest_deadline, false, :inventory_id, :inventory, false, :organizer_token, :public_token, :created_at)`,
		purchase)
	if database.Violates(err, "purchases_reference") {
		return ErrDuplicate.Saying("purchase_id: there is already a purchase %s", fault.Quote(purchase.Reference))
	}
	return err
}
