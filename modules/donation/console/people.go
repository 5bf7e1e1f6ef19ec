package console

import (
	"strconv"
	"strings"

	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/fault"
	"potluck/web/kit"
)

func (h handler) listPeople(r *kit.Request) (kit.View, error) {
	var email, name, filter string
	r.Filter(kit.Email("email", "E-mail", &email), kit.Line("name", "Given or family name", &name).Private())
	if name != "" {
		like := " like '" + strings.ReplaceAll(name, "'", "''") + "'"
		filter = "(given_name" + like + " or family_name" + like + ")"
	}
	if email != "" {
		filter = strings.TrimSuffix(donation.Equals("email", email)+" and "+filter, " and ")
	}
	return kit.View{Title: "People", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Name", "E-mail", "Place", "Added"},
		Empty:   kit.Empty{Title: "Nobody yet", Text: "People are added when they give or sign up."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			return h.donations.BrowsePeople(r, r.Partner, donation.Stretch{Filter: filter, After: page.AfterID(), Limit: page.Limit}, func(p donation.Person) error {
				return emit(p.ID.String(), kit.Text(nameOf(p)).To(personPath(p.ID)), kit.Text(p.Email()), place(p), kit.Date(p.CreatedAt))
			})
		},
	}}}, nil
}

func place(person donation.Person) kit.Cell {
	address := person.Details.Get("postal_addresses").Primary()
	return kit.Text(strings.Trim(address.Get("locality").Text+", "+address.Get("region").Text, ", "))
}

func (h handler) person(r *kit.Request) (kit.View, error) {
	person, err := h.donations.Person(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	view := kit.View{Parent: kit.Link{Label: "People", Path: peoplePath}, Title: nameOf(person)}
	facts := []kit.Fact{
		kit.Is("E-mail", kit.Text(person.Email())), kit.Is("Phone", kit.Text(person.Details.Get("phone_numbers").Primary().Get("number").Text)),
		kit.Is("Place", place(person)), kit.Is("Added", kit.Time(person.CreatedAt)), kit.Is("Id", kit.Code(person.ID.String())),
	}
	if !person.Erased() {
		self := personPath(person.ID)
		view.Buttons = []kit.Link{{Label: "Merge a duplicate", Path: self + "/merge"}, {Label: "Erase", Path: self + "/erase"}}
		for _, year := range []int{r.Now().Year(), r.Now().Year() - 1} {
			link := h.donations.StatementURL(r.Partner, donation.Statement{Person: person, Year: year})
			facts = append(facts, kit.Is("Statement for "+strconv.Itoa(year), kit.Text("Open").To(link)))
		}
	}
	view.Blocks = []kit.Block{kit.Split{
		Main: []kit.Block{h.table(r, "Donations", donation.Scope{PersonID: person.ID}, "")}, Side: []kit.Block{kit.Facts{Title: "Details", Facts: facts}},
	}}
	return view, nil
}

// personForm keeps the name out of its subject, since the audit log outlives an erasure.
func personForm(person donation.Person, summary string, submit func(string) (kit.Outcome, error), fields ...kit.Field) kit.Form {
	return kit.Form{
		Subject: "Person " + person.ID.String(), Back: personPath(person.ID), Summary: summary, Fields: fields, Submit: submit,
		Blocks: []kit.Block{kit.Facts{Facts: []kit.Fact{kit.Is("Name", kit.Text(nameOf(person))), kit.Is("E-mail", kit.Text(person.Email()))}}},
	}
}

func (h handler) merge(r *kit.Request) (kit.Form, error) {
	kept, err := h.donations.Person(r, r.Partner, r.ID("id"))
	var named string
	return personForm(kept, "This person is kept, and gains the duplicate's donations, addresses, tags and lists.", func(string) (kit.Outcome, error) {
		duplicate, err := h.duplicate(r, kept.ID, named)
		if err == nil {
			_, err = h.donations.MergePeople(r, r.Partner, kept.ID, duplicate)
		}
		return kit.Done("The two are now one person."), err
	}, kit.Line("duplicate", "The duplicate's e-mail or id", &named).Private()), err
}

func (h handler) duplicate(r *kit.Request, kept uuid.UUID, named string) (uuid.UUID, error) {
	if id := kit.ParseID(named); id != uuid.Nil {
		return id, nil
	}
	var others []uuid.UUID
	err := h.donations.BrowsePeople(r, r.Partner, donation.Stretch{Filter: donation.Equals("email", named), Limit: 3}, func(p donation.Person) error {
		if p.ID != kept {
			others = append(others, p.ID)
		}
		return nil
	})
	switch {
	case err != nil:
		return uuid.Nil, err
	case len(others) == 0:
		return uuid.Nil, fault.Field("duplicate", "nobody else has that address")
	case len(others) > 1:
		return uuid.Nil, fault.Field("duplicate", "several people have that address; give the id")
	}
	return others[0], nil
}

func (h handler) erase(r *kit.Request) (kit.Form, error) {
	person, err := h.donations.Person(r, r.Partner, r.ID("id"))
	return personForm(person, "Forgets all that is known of this person, for good. Their donations stay in the books.", func(string) (kit.Outcome, error) {
		_, err := h.donations.ErasePerson(r, r.Partner, person.ID)
		return kit.Done("The person's details are erased."), err
	}), err
}
