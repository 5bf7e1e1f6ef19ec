package grouppurchase

import (
	"cmp"
	"regexp"
	"strconv"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const merchantAuthLength = 32

var (
	hookURL = partner.Define(partner.Definition{
		Key: "grouppurchase.hook_url", Help: "The base URL of the merchant's pull, availability and push hooks.",
	}, input.ParseURL)
	pullURL = partner.Define(partner.Definition{
		Key: "grouppurchase.pull_url", Help: "The pull hook's own URL, in which :id stands for the purchase_id.",
	}, input.ParseURL)
	availabilityURL = partner.Define(partner.Definition{
		Key: "grouppurchase.availability_url", Help: "The availability hook's own URL, in which :id stands for the purchase_id.",
	}, input.ParseURL)
	pushURL = partner.Define(partner.Definition{
		Key: "grouppurchase.push_url", Help: "The push hook's own URL.",
	}, input.ParseURL)
	merchantAuth = partner.Define(partner.Definition{
		Key: "grouppurchase.merchant_auth", Help: "The 32 characters by which the merchant knows that a hook call is from Potluck.",
		Secret: true, Generate: func() string { return secret.Text("abcdefghijklmnopqrstuvwxyz0123456789", merchantAuthLength) },
	}, parseMerchantAuth)
	merchantName = partner.Define(partner.Definition{
		Key: "grouppurchase.merchant_name", Help: "The name that groups see, if it is not the partner's.",
	}, partner.Text)

	defaultAgent = partner.Define(partner.Definition{
		Key: "grouppurchase.merchant_org_email", Help: "The merchant's agent, for a purchase that names none.",
	}, input.ParseEmail)
	defaultCurrency = partner.Define(partner.Definition{
		Key: "grouppurchase.currency", Help: "The currency of a purchase that names none.", Default: string(money.USD),
	}, money.ParseCurrency)
	defaultMinPeople = partner.Define(partner.Definition{
		Key: "grouppurchase.min_people", Help: "The smallest group, for a purchase that names none.", Default: "2",
	}, parseCount(MostPeople))
	defaultMaxPeople = partner.Define(partner.Definition{
		Key: "grouppurchase.max_people", Help: "The largest group, for a purchase that names none.", Default: "100",
	}, parseCount(MostPeople))
	defaultDays = partner.Define(partner.Definition{
		Key: "grouppurchase.deadline_days", Help: "The days that a group has to commit, for a purchase with no deadline.", Default: "7",
	}, parseCount(mostDaysAhead))
)

// Settings are the module's per-partner settings.
var Settings = []partner.Definition{
	hookURL.Definition, pullURL.Definition, availabilityURL.Definition, pushURL.Definition, merchantAuth.Definition,
	merchantName.Definition, defaultAgent.Definition, defaultCurrency.Definition, defaultMinPeople.Definition,
	defaultMaxPeople.Definition, defaultDays.Definition,
}

// MerchantName is the name by which groups know the partner.
func MerchantName(p *partner.Partner) string { return cmp.Or(merchantName.Of(p), p.Name) }

var printable = regexp.MustCompile(`^[ -~]*$`)

func parseMerchantAuth(key, text string) (string, error) {
	if len(text) != merchantAuthLength || !printable.MatchString(text) {
		return "", fault.Field(key, "must be %d printable ASCII characters", merchantAuthLength)
	}
	return text, nil
}

func parseCount(most int) func(key, text string) (int, error) {
	return func(key, text string) (int, error) {
		count, err := strconv.Atoi(text)
		if err != nil || count < 1 || count > most {
			return 0, fault.Field(key, "%s is not a whole number from 1 to %d", fault.Quote(text), most)
		}
		return count, nil
	}
}
