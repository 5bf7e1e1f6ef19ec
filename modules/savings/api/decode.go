package api

import (
	"regexp"
	"slices"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/savings"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

const (
	longestName      = 500
	longestMessage   = 4000
	payoutAsGiftCard = "GiftCard"
)

var slashedDate = regexp.MustCompile(`^\d{1,2}/\d{1,2}/[1-9]\d{3}$`)

// root returns the body's root element, which must have the given name.
func root(c *gin.Context, name string) (input.Value, error) {
	document, err := server.XML(c)
	if err != nil {
		return input.Value{}, err
	}
	element := document.Get(name)
	if element.Kind() == input.Absent {
		return input.Value{}, fault.Field("body", "must be a <%s> element", name)
	}
	return element, nil
}

// set reads an element into a field if the element is there. An empty one clears the field.
func set[T any](field *T, element input.Value, read func(input.Value) T) {
	if element.Kind() != input.Absent {
		*field = read(element)
	}
}

// setRequired is set for a field that must end up with a value.
func setRequired[T comparable](field *T, element input.Value, read func(input.Value) T) {
	var none T
	if element.Kind() != input.Absent || *field == none {
		*field = read(element.Required())
	}
}

func name(element input.Value) string    { return element.Text(longestName) }
func message(element input.Value) string { return element.Text(longestMessage) }

func provider(element input.Value) savings.Provider {
	return input.Choice(element, savings.Providers...)
}

func positive(currency money.Currency) func(input.Value) int64 {
	return func(element input.Value) int64 {
		minor := element.Amount(currency).Minor
		if minor == 0 {
			element.Fail("must be above zero")
		}
		return minor
	}
}

func date(element input.Value) *time.Time {
	return input.Parse(element, longestName, func(field, text string) (*time.Time, error) {
		if !slashedDate.MatchString(text) {
			instant, err := input.ParseTime(field, text, time.UTC)
			if err != nil {
				return nil, fault.Field(field, "%s is not a date such as 1/31/2030 or 2030-01-31", fault.Quote(text))
			}
			return new(savings.DateOf(instant.Time)), nil
		}
		day, err := time.Parse(dateLayout, text)
		if err != nil {
			return nil, fault.Field(field, "%s is not a date that exists; the month comes first", fault.Quote(text))
		}
		return &day, nil
	})
}

// decodeVersion also refuses a body that was read from another record.
func decodeVersion(element input.Value, id savings.ID) int64 {
	if sent := element.Get("Id"); sent.Given() && savings.ParseID(name(sent)) != id {
		sent.Fail("is not the Id in the path")
	}
	return element.Get("RecordVersionNumber").Required().Integer(0, savings.LargestID)
}

// decodeGoal changes in draft whatever the element has.
func decodeGoal(goal input.Value, draft *savings.Draft) error {
	draft.Currency = goal.Get("Currency").Currency(draft.Currency)
	set(&draft.ExternalID, goal.Get("ExternalItemId"), name)
	setRequired(&draft.Name, goal.Get("Name"), name)
	set(&draft.StartingMinor, goal.Get("StartingAmount"), func(v input.Value) int64 { return v.Amount(draft.Currency).Minor })
	setRequired(&draft.TargetMinor, goal.Get("GoalAmount"), positive(draft.Currency))
	set(&draft.EndDate, goal.Get("EndDate"), date)
	set(&draft.ConfirmationURL, goal.Get("ConfirmationURL"), input.Value.URL)
	set(&draft.CancelURL, goal.Get("CancelURL"), input.Value.URL)
	set(&draft.AsGiftCard, goal.Get("PayoutAs"), func(v input.Value) bool { return input.Choice(v, payoutAsGiftCard, "Direct") == payoutAsGiftCard })
	set(&draft.RecipientName, goal.Get("RecipientName"), name)
	set(&draft.RecipientEmail, goal.Get("Email"), input.Value.Email)
	set(&draft.RecipientEmail, goal.Get("RecipientEmail"), input.Value.Email)
	if providers := goal.Get("PaymentProviders"); providers.Kind() != input.Absent || len(draft.Providers.V) == 0 {
		decodeProviders(providers, draft)
	}
	return goal.Err()
}

// decodeProviders keeps a provider's stored credentials unless new ones are given, since no client can read them back.
func decodeProviders(list input.Value, draft *savings.Draft) {
	stored := draft.Credentials
	draft.Providers.V, draft.Credentials = nil, savings.Credentials{}
	for _, element := range list.All("PaymentProvider") {
		chosen := provider(element.Get("ProviderName").Required())
		if slices.Contains(draft.Providers.V, chosen) {
			element.Fail("names %s a second time", chosen)
			return
		}
		draft.Providers.V, draft.Credentials[chosen] = append(draft.Providers.V, chosen), stored[chosen]
		if credentials := name(element.Get("Credentials")); credentials != "" {
			draft.Credentials[chosen] = credentials
		}
	}
	if len(draft.Providers.V) == 0 {
		list.Fail("must have at least one PaymentProvider")
	}
}

// decodePledge changes in pledge, whose amount has the goal's currency, whatever the element has.
func decodePledge(contribution input.Value, pledge *savings.Pledge) error {
	setRequired(&pledge.Amount.Minor, contribution.Get("Amount"), positive(pledge.Amount.Currency))
	if day := date(contribution.Get("Date")); day != nil {
		pledge.Date = *day
	}
	set(&pledge.Contributor, contribution.Get("Contributor"), name)
	set(&pledge.Message, contribution.Get("Message"), message)
	setRequired(&pledge.Provider, contribution.Get("ProviderName"), provider)
	set(&pledge.HideName, contribution.Get("HideName"), input.Value.Bool)
	set(&pledge.HideAmount, contribution.Get("HideAmount"), input.Value.Bool)
	input.Choice(contribution.Get("Currency"), pledge.Amount.Currency)
	return contribution.Err()
}
