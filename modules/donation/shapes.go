package donation

import (
	"maps"

	"potluck/modules/donation/document"
)

// The names of the fields that Potluck adds to OSDI's.
const (
	FieldGoal             = "potluck:goal"
	FieldSuggestedAmounts = "potluck:suggested_amounts"
	FieldRecipient        = "potluck:recipient"
	FieldAutoresponse     = "potluck:autoresponse"
	FieldUnauthenticated  = "potluck:accepts_unauthenticated"
	FieldPayments         = "potluck:accepts_payments"
	FieldResponses        = "potluck:question_responses"
	FieldErased           = "potluck:erased_date"
	FieldFormerIDs        = "potluck:former_ids"
)

type fields = document.Fields

var (
	label     = document.Text(200)
	line      = document.Text(2000)
	paragraph = document.Text(50_000)
	labels    = document.Set(label, document.Node.Equal)
	count     = document.Integer(0, 1e15)
	link      = document.Of(fields{"href": document.URL}).Needing("href")
	// An amount stays text until its currency is known.
	amount = label
)

func with(base, more fields) fields {
	all := maps.Clone(base)
	maps.Copy(all, more)
	return all
}

func resource(own fields) document.Shape {
	return document.Of(with(fields{"identifiers": labels, "origin_system": label}, own))
}

var address = fields{
	"venue": label, "address_lines": document.Sequence(label), "locality": label, "region": label,
	"postal_code": label, "country": label, "language": label,
	"status": document.Flexible("Potential", "Verified", "Bad", "Past"),
	"location": document.Of(fields{
		"latitude": document.Degrees(90), "longitude": document.Degrees(180),
		"accuracy": document.Flexible("Rooftop", "Approximate"),
	}),
}

var emailAddresses = document.Set(document.Of(fields{
	"primary": document.Boolean, "address": document.Email, "address_type": label,
	"status": document.Flexible("subscribed", "unsubscribed", "bouncing", "spam complaints"),
}).Needing("address"), func(a, b document.Node) bool { return a.Get("address").Text == b.Get("address").Text })

var phoneNumbers = document.Set(document.Of(fields{
	"primary": document.Boolean, "number": label, "extension": label, "description": label,
	"number_type": document.Flexible("Home", "Work", "Mobile", "Other", "Daytime", "Evening", "Fax"),
	"operator":    label, "country": label, "sms_capable": document.Boolean, "do_not_call": document.Boolean,
}).Needing("number"), func(a, b document.Node) bool { return digits(a.Get("number").Text) == digits(b.Get("number").Text) })

var postalAddresses = document.Set(document.Of(with(address, fields{
	"primary": document.Boolean, "address_type": document.Flexible("Home", "Work", "Mailing"), "last_verified_date": document.Time,
})), document.Agreeing("address_lines", "locality", "postal_code"))

// ResponsesShape is a person's answers, one for each question.
var ResponsesShape = document.Set(document.Of(fields{
	"question": line, "responses": document.Sequence(line), "value": line,
}).Needing("question"), document.Agreeing("question"))

// PersonShape is what can be said of a person.
var PersonShape = resource(fields{
	"given_name": label, "family_name": label, "additional_name": label, "honorific_prefix": label, "honorific_suffix": label,
	"gender": document.Flexible("Female", "Male", "Other"), "gender_identity": label, "additional_gender_identities": labels,
	"gender_pronouns": document.Of(fields{"subject": label, "object": label, "posessive": label}),
	"ethnicities":     labels, "languages_spoken": labels, "preferred_language": label,
	"source": label, "browser_url": line, "administrative_url": line,
	"employer": label, "work_title": label, "work_department": label, "occupation": label, "employer_address": document.Of(address),
	"birthdate": document.Of(fields{
		"year": document.Integer(1, 9999), "month": document.Integer(1, 12), "day": document.Integer(1, 31),
	}),
	"party_identification": document.Flexible("None", "Democratic", "Republican", "Independent"),
	"parties": document.Set(document.Of(fields{
		"identification": label, "last_verified_date": document.Time, "active": document.Boolean,
	}), document.Agreeing("identification")),
	"profiles": document.Set(document.Of(fields{"provider": label, "id": label, "url": line, "handle": label}),
		document.Agreeing("provider", "id", "handle")),
	"division_info": document.Set(document.Of(fields{
		"id": label, "name": label,
		"divisions": document.Sequence(document.Of(fields{"id": label, "name": label, "ocd_id": label})),
	}), document.Agreeing("id", "name")),
	"email_addresses": emailAddresses, "phone_numbers": phoneNumbers, "postal_addresses": postalAddresses,
	"custom_fields": document.Dictionary(2000),
	FieldResponses:  ResponsesShape,
})

var recipientNames = fields{"display_name": label, "legal_name": label}

// DonationShape is what can be said of a donation.
var DonationShape = resource(fields{
	"action_date": document.Time, "currency": label, "amount": amount,
	"credited_amount": amount, "credited_date": document.Time, "voided": document.Boolean, "voided_date": document.Time,
	"subscription_instance": label, "url": line,
	"recipients": document.Sequence(document.Of(with(recipientNames, fields{"amount": amount}))),
	"payment": document.Of(fields{
		"method":           document.Flexible("Credit Card", "Check", "Cash", "Electronic Funds Transfer"),
		"reference_number": label, "authorization_stored": document.Boolean,
	}),
	"referrer_data":   document.Of(fields{"source": label, "referrer": label, "website": label, "url": line}),
	"osdi:attendance": link, "osdi:submission": link,
})

var (
	published = fields{
		"name": label, "title": label, "description": paragraph, "summary": line, "browser_url": line, "administrative_url": line,
	}
	shared = fields{"share_url": line, "total_shares": count}
)

// PageShape is what can be said of a fundraising page.
var PageShape = resource(with(with(published, shared), fields{
	"featured_image_url": line, "currency": label,
	"share_options": document.Sequence(document.Of(fields{
		"facebook_share": document.Of(with(shared, fields{"title": label, "description": line, "image": line})),
		"twitter_share":  document.Of(with(shared, fields{"message": line})),
		"email_share":    document.Of(with(shared, fields{"subject": label, "body": line})),
	})),
	FieldGoal: amount, FieldSuggestedAmounts: document.Sequence(amount), FieldRecipient: document.Of(recipientNames),
	FieldAutoresponse:    document.Of(fields{"subject": label, "body": paragraph}),
	FieldUnauthenticated: document.Boolean, FieldPayments: document.Boolean,
}))

var groupShapes = map[GroupKind]document.Shape{
	Tag:  resource(fields{"name": label, "description": paragraph}),
	List: resource(published),
}

// MembershipShape is what can be said of a tagging or an item.
var MembershipShape = resource(nil)
