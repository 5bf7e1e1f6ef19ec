package donation

import (
	"maps"
	"strings"

	"potluck/modules/donation/document"
	"potluck/modules/donation/filter"
)

var (
	pageVocabulary       = vocabulary(PageShape, filter.Vocabulary{"identifier": keyField(pageKey, "r.id", nil)})
	membershipVocabulary = vocabulary(MembershipShape, nil)

	personVocabulary = vocabulary(PersonShape, filter.Vocabulary{
		"identifier":          keyField(personKey, "r.id", nil),
		"email":               keyField(emailKey, "r.id", lowerTrimmed),
		"email_address":       keyField(emailKey, "r.id", lowerTrimmed),
		"phone_number":        keyField(phoneKey, "r.id", digits),
		"postal_code":         itemField("r.details -> 'postal_addresses'", "postal_code"),
		"address/postal_code": itemField("r.details -> 'postal_addresses'", "postal_code"),
		"region":              itemField("r.details -> 'postal_addresses'", "region"),
		"first_name":          {SQL: "(r.details ->> 'given_name')"},
		"last_name":           {SQL: "(r.details ->> 'family_name')"},
	})

	donationVocabulary = vocabulary(DonationShape, filter.Vocabulary{
		"identifier":             keyField(donationKey, "r.id", nil),
		"email":                  keyField(emailKey, "r.person_id", lowerTrimmed),
		"email_address":          keyField(emailKey, "r.person_id", lowerTrimmed),
		"recipient_display_name": itemField("r.recipients", "display_name"),
		"recipient_legal_name":   itemField("r.recipients", "legal_name"),
		"action_date":            {Type: filter.Time, SQL: "r.action_at"},
		"amount":                 {Type: filter.Number, SQL: "(r.amount * 0.1 ^ r.decimals)"},
		"credited_amount":        {Type: filter.Number, SQL: "(r.credited * 0.1 ^ r.decimals)"},
		"currency":               {SQL: "r.currency", Normalize: strings.ToUpper},
		"voided":                 {Type: filter.Boolean, SQL: "r.voided"},
		"potluck:verified":       {Type: filter.Boolean, SQL: "r.verified"},
	})

	groupVocabularies = map[GroupKind]filter.Vocabulary{
		Tag:  vocabulary(Tag.Shape(), filter.Vocabulary{"identifier": keyField(keyKind(Tag), "r.id", nil)}),
		List: vocabulary(List.Shape(), filter.Vocabulary{"identifier": keyField(keyKind(List), "r.id", nil)}),
	}
)

func lowerTrimmed(text string) string { return strings.ToLower(strings.TrimSpace(text)) }

// vocabulary has every single value of a shape, the two dates, and the given fields.
func vocabulary(shape document.Shape, own filter.Vocabulary) filter.Vocabulary {
	all := filter.Vocabulary{
		"created":       {Type: filter.Time, SQL: "r.created_at"},
		"created_date":  {Type: filter.Time, SQL: "r.created_at"},
		"modified_date": {Type: filter.Time, SQL: "r.modified_at"},
	}
	addDetails(all, shape, "")
	maps.Copy(all, own)
	return all
}

func addDetails(all filter.Vocabulary, shape document.Shape, prefix string) {
	for name, member := range shape.Fields {
		name = prefix + name
		path := "'{" + strings.ReplaceAll(name, "/", ",") + "}'"
		text := "(r.details #>> " + path + ")"
		switch member.Type {
		case document.TextType:
			all[name] = filter.Field{SQL: text}
		case document.NumberType:
			all[name] = filter.Field{Type: filter.Number, SQL: text + "::numeric"}
		case document.BooleanType:
			all[name] = filter.Field{Type: filter.Boolean, SQL: text + "::boolean"}
		case document.TimeType:
			all[name] = filter.Field{Type: filter.Time, SQL: text + "::timestamptz"}
		case document.DictionaryType:
			all[name] = filter.Field{Dictionary: true, SQL: "r.details #> " + path}
		case document.ObjectType:
			addDetails(all, member, name+"/")
		case document.ListType:
		}
	}
}

func keyField(kind keyKind, owner string, normalize func(string) string) filter.Field {
	return filter.Field{
		SQL: "k.value", Normalize: normalize,
		Among: "EXISTS (SELECT FROM donation.keys k WHERE k.partner_id = $1 AND k.kind = '" + string(kind) + "' AND k.owner_id = " + owner + " AND",
	}
}

func itemField(list, member string) filter.Field {
	return filter.Field{SQL: "(item ->> '" + member + "')", Among: "EXISTS (SELECT FROM jsonb_array_elements(" + list + ") item WHERE"}
}
