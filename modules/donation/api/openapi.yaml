openapi: 3.0.3
info:
  title: Potluck donations
  version: "1"
  description: >-
    OSDI 1.2 for fundraising pages, donations, people, tags and lists, as HAL. Fields and links that start
    with potluck: are additions. Amounts may be sent as numbers or strings, and come back as exact numbers.
security:
  - header: []
  - query: []
paths:
  /api/v1/:
    get:
      summary: Read the entry point
      responses:
        "200": { $ref: "#/components/responses/EntryPoint" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/fundraising_pages:
    get:
      summary: List fundraising pages
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Pages" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Create a page, or merge into the one with the same identifier
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/PageFields" }
      responses:
        "200": { $ref: "#/components/responses/Page" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/fundraising_pages/{page}:
    parameters:
      - { name: page, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a page
      responses:
        "200": { $ref: "#/components/responses/Page" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a page
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/PageFields" }
      responses:
        "200": { $ref: "#/components/responses/Page" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/PageFields" }
      responses:
        "200": { $ref: "#/components/responses/Page" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a page
      description: Its donations stay.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/fundraising_pages/{page}/record_donation_helper:
    parameters:
      - { name: page, in: path, required: true, schema: { type: string } }
    get:
      summary: Describe the helper
      responses:
        "200": { $ref: "#/components/responses/Helper" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Record a donation and its person
      description: Also spelled record_donations_helper. Without a key the answer is an empty object, and the donation is unverified.
      security: [{}, { header: [] }, { query: [] }]
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/Gift" }
      responses:
        "200": { $ref: "#/components/responses/Recorded" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/fundraising_pages/{page}/donations:
    parameters:
      - { name: page, in: path, required: true, schema: { type: string } }
    get:
      summary: List a page's donations
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Donations" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Record a donation
      description: With an inline person this is the helper, and needs no key.
      security: [{}, { header: [] }, { query: [] }]
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/Gift" }
      responses:
        "200": { $ref: "#/components/responses/Recorded" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/fundraising_pages/{page}/donations/{donation}:
    parameters:
      - { name: page, in: path, required: true, schema: { type: string } }
      - { name: donation, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a donation
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a donation
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/DonationFields" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/DonationFields" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a donation
      description: The ledger gains the opposite transfers.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/donations:
    get:
      summary: List all donations
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Donations" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Record a donation to the page linked as osdi:fundraising_page
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/Gift" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/donations/{donation}:
    parameters:
      - { name: donation, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a donation
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a donation
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/DonationFields" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/DonationFields" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a donation
      description: The ledger gains the opposite transfers.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/donations/{donation}/refund:
    parameters:
      - { name: donation, in: path, required: true, schema: { type: string } }
    post:
      summary: Refund a donation that was paid on the hosted page
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/Refund" }
      responses:
        "200": { $ref: "#/components/responses/Donation" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people:
    get:
      summary: List people
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/People" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Add a person, or merge into the one who matches
      description: With an inline person this is the signup helper.
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/PersonFields" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/person_signup_helper:
    get:
      summary: Describe the helper
      responses:
        "200": { $ref: "#/components/responses/Helper" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Add or update a person, with tags and lists
      description: Also spelled person_signup.
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/Signup" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a person
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a person
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/PersonFields" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/PersonFields" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a person
      description: Their donations stay, with no donor.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/donations:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    get:
      summary: List a person's donations
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Donations" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/taggings:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    get:
      summary: List a person's taggings
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Taggings" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/items:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    get:
      summary: List a person's items
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Items" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/statement:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a person's yearly statement
      parameters:
        - { name: year, in: query, description: This year by default., schema: { type: integer } }
      responses:
        "200": { $ref: "#/components/responses/Statement" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/merge:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    post:
      summary: Merge the linked person into this one
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/PersonLink" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people/{person}/erase:
    parameters:
      - { name: person, in: path, required: true, schema: { type: string } }
    post:
      summary: Erase a person's details and keep their donations
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      responses:
        "200": { $ref: "#/components/responses/Person" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/tags:
    get:
      summary: List tags
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Tags" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Create a tag, or merge into the one with the same identifier or name
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/tags/{tag}:
    parameters:
      - { name: tag, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a tag
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a tag
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a tag
      description: Its taggings go with it.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/tags/{tag}/taggings:
    parameters:
      - { name: tag, in: path, required: true, schema: { type: string } }
    get:
      summary: List a tag's taggings
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Taggings" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Add the linked person
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/PersonLink" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/tags/{tag}/taggings/{tagging}:
    parameters:
      - { name: tag, in: path, required: true, schema: { type: string } }
      - { name: tagging, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a tagging
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a tagging
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/Common" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/Common" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a tagging
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/lists:
    get:
      summary: List lists
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Lists" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Create a list, or merge into the one with the same identifier or name
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/lists/{list}:
    parameters:
      - { name: list, in: path, required: true, schema: { type: string } }
    get:
      summary: Read a list
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a list
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/GroupFields" }
      responses:
        "200": { $ref: "#/components/responses/Group" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a list
      description: Its items go with it.
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/lists/{list}/items:
    parameters:
      - { name: list, in: path, required: true, schema: { type: string } }
    get:
      summary: List a list's items
      parameters:
        - { $ref: "#/components/parameters/Page" }
        - { $ref: "#/components/parameters/PerPage" }
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/Items" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Add the linked person
      parameters:
        - { $ref: "#/components/parameters/IdempotencyKey" }
      requestBody: { $ref: "#/components/requestBodies/PersonLink" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/lists/{list}/items/{item}:
    parameters:
      - { name: list, in: path, required: true, schema: { type: string } }
      - { name: item, in: path, required: true, schema: { type: string } }
    get:
      summary: Read an item
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change an item
      description: Absent fields stay, null clears, and an array replaces the stored one.
      requestBody: { $ref: "#/components/requestBodies/Common" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: The same as PUT
      requestBody: { $ref: "#/components/requestBodies/Common" }
      responses:
        "200": { $ref: "#/components/responses/Membership" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete an item
      responses:
        "200": { $ref: "#/components/responses/Notice" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/totals:
    get:
      summary: Total the donations that are not voided
      parameters:
        - { $ref: "#/components/parameters/By" }
        - { $ref: "#/components/parameters/From" }
        - { $ref: "#/components/parameters/To" }
        - { $ref: "#/components/parameters/FundraisingPage" }
      responses:
        "200": { $ref: "#/components/responses/Totals" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/totals.csv:
    get:
      summary: Export totals
      parameters:
        - { $ref: "#/components/parameters/By" }
        - { $ref: "#/components/parameters/From" }
        - { $ref: "#/components/parameters/To" }
        - { $ref: "#/components/parameters/FundraisingPage" }
      responses:
        "200": { $ref: "#/components/responses/CSV" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/donations.csv:
    get:
      summary: Export donations
      parameters:
        - { $ref: "#/components/parameters/Filter" }
        - { $ref: "#/components/parameters/FundraisingPage" }
      responses:
        "200": { $ref: "#/components/responses/CSV" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1/people.csv:
    get:
      summary: Export people
      parameters:
        - { $ref: "#/components/parameters/Filter" }
      responses:
        "200": { $ref: "#/components/responses/CSV" }
        default: { $ref: "#/components/responses/Error" }
components:
  securitySchemes:
    header: { type: apiKey, in: header, name: OSDI-API-Token }
    query: { type: apiKey, in: query, name: osdi-api-token }
  parameters:
    IdempotencyKey:
      { name: Idempotency-Key, in: header, description: The same request under the same key takes effect once., schema: { type: string, maxLength: 255 } }
    Page: { name: page, in: query, schema: { type: integer, minimum: 1, default: 1 } }
    PerPage: { name: per_page, in: query, description: More than 100 is taken as 100., schema: { type: integer, minimum: 1, default: 25 } }
    Filter: { name: filter, in: query, example: "modified_date ge '2030-01-01'", schema: { type: string, maxLength: 2000 } }
    By: { name: by, in: query, schema: { type: string, enum: [recipient, source, page, day, week, month, quarter, year], default: recipient } }
    From: { name: from, in: query, description: The first day or instant., schema: { type: string } }
    To: { name: to, in: query, description: "The last day, or the instant to stop before.", schema: { type: string } }
    FundraisingPage: { name: fundraising_page, in: query, description: A page's id., schema: { type: string } }
  requestBodies:
    Common:
      content: { application/json: { schema: { $ref: "#/components/schemas/Common" } } }
    DonationFields:
      content: { application/json: { schema: { $ref: "#/components/schemas/DonationFields" } } }
    Gift:
      content: { application/json: { schema: { $ref: "#/components/schemas/Gift" } } }
    GroupFields:
      content: { application/json: { schema: { $ref: "#/components/schemas/GroupFields" } } }
    PageFields:
      content: { application/json: { schema: { $ref: "#/components/schemas/PageFields" } } }
    PersonFields:
      content: { application/json: { schema: { $ref: "#/components/schemas/PersonFields" } } }
    PersonLink:
      content: { application/json: { schema: { $ref: "#/components/schemas/PersonLink" } } }
    Refund:
      content: { application/json: { schema: { $ref: "#/components/schemas/Refund" } } }
    Signup:
      content: { application/json: { schema: { $ref: "#/components/schemas/Signup" } } }
  responses:
    CSV:
      description: UTF-8 with a byte-order mark.
      content: { text/csv: { schema: { type: string } } }
    Donation:
      description: The donation.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Donation" } } }
    Donations:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Donations" } } }
    EntryPoint:
      description: The entry point.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/EntryPoint" } } }
    Error:
      description: Nothing was stored.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Error" } } }
    Group:
      description: The tag or list.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Group" } } }
    Helper:
      description: What the helper does.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Helper" } } }
    Items:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Items" } } }
    Lists:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Lists" } } }
    Membership:
      description: The tagging or item.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Membership" } } }
    Notice:
      description: It is deleted.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Notice" } } }
    Page:
      description: The page.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Page" } } }
    Pages:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Pages" } } }
    People:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/People" } } }
    Person:
      description: The person.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Person" } } }
    Recorded:
      description: The donation, or an empty object if no key was sent.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Recorded" } } }
    Statement:
      description: The statement.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Statement" } } }
    Taggings:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Taggings" } } }
    Tags:
      description: One page of results.
      content: { application/hal+json: { schema: { $ref: "#/components/schemas/Tags" } } }
    Totals:
      description: One row for each group and currency.
      content: { application/json: { schema: { $ref: "#/components/schemas/Totals" } } }
  schemas:
    Link:
      type: object
      required: [href]
      properties:
        href: { type: string }
        title: { type: string }
        type: { type: string }
        name: { type: string }
        templated: { type: boolean }
    Links:
      type: object
      additionalProperties:
        oneOf:
          - { $ref: "#/components/schemas/Link" }
          - { type: array, items: { $ref: "#/components/schemas/Link" } }
    Common:
      type: object
      properties:
        identifiers: { type: array, items: { type: string }, description: "Each is system:id. Potluck's own comes first." }
        origin_system: { type: string }
        osdi:control:
          type: object
          properties:
            return_response: { type: boolean, description: "False asks for identifiers and _links only." }
    Resource:
      type: object
      required: [identifiers, _links]
      properties:
        created_date: { type: string, format: date-time }
        modified_date: { type: string, format: date-time }
        _links: { $ref: "#/components/schemas/Links" }
    EntryPoint:
      type: object
      required: [namespace, max_pagesize, _links]
      properties:
        motd: { type: string }
        vendor_name: { type: string }
        product_name: { type: string }
        osdi_version: { type: string }
        namespace: { type: string }
        max_pagesize: { type: integer }
        max_page_size: { type: integer }
        _links: { $ref: "#/components/schemas/Links" }
    Helper:
      type: object
      required: [_links]
      properties:
        description: { type: string }
        _links: { $ref: "#/components/schemas/Links" }
    Notice:
      type: object
      required: [notice]
      properties:
        notice: { type: string }
    PageFields:
      allOf:
        - { $ref: "#/components/schemas/Common" }
      type: object
      properties:
        name: { type: string }
        title: { type: string }
        summary: { type: string }
        description: { type: string, description: "Text or HTML." }
        browser_url: { type: string, description: "The hosted donate page, unless you give another." }
        administrative_url: { type: string }
        featured_image_url: { type: string }
        currency: { type: string }
        share_url: { type: string }
        total_shares: { type: integer }
        share_options:
          type: array
          items:
            type: object
            properties:
              facebook_share:
                type: object
                properties:
                  title: { type: string }
                  description: { type: string }
                  image: { type: string }
                  share_url: { type: string }
                  total_shares: { type: integer }
              twitter_share:
                type: object
                properties:
                  message: { type: string }
                  share_url: { type: string }
                  total_shares: { type: integer }
              email_share:
                type: object
                properties:
                  subject: { type: string }
                  body: { type: string }
                  share_url: { type: string }
                  total_shares: { type: integer }
        potluck:goal: { type: number }
        potluck:suggested_amounts: { type: array, items: { type: number } }
        potluck:recipient:
          type: object
          properties:
            display_name: { type: string }
            legal_name: { type: string }
        potluck:autoresponse:
          type: object
          properties:
            subject: { type: string }
            body: { type: string }
        potluck:accepts_unauthenticated: { type: boolean, default: true }
        potluck:accepts_payments: { type: boolean, default: true }
    Total:
      type: object
      required: [currency, donations, amount]
      properties:
        currency: { type: string }
        donations: { type: integer }
        amount: { type: number }
        unverified_donations: { type: integer }
        unverified_amount: { type: number, description: "A part of amount." }
    Page:
      allOf:
        - { $ref: "#/components/schemas/Resource" }
        - { $ref: "#/components/schemas/PageFields" }
      type: object
      properties:
        total_donations: { type: integer }
        total_amount: { type: number, description: "In the page's currency only." }
        potluck:totals: { type: array, items: { $ref: "#/components/schemas/Total" } }
    DonationFields:
      allOf:
        - { $ref: "#/components/schemas/Common" }
      type: object
      properties:
        action_date: { type: string, format: date-time }
        currency: { type: string, description: "The page's by default." }
        amount: { type: number, description: "Net of credits. The recipients' sum by default." }
        credited_amount: { type: number }
        credited_date: { type: string, format: date-time }
        voided: { type: boolean }
        voided_date: { type: string, format: date-time, nullable: true }
        subscription_instance: { type: string }
        url: { type: string }
        recipients:
          type: array
          items:
            type: object
            properties:
              display_name: { type: string }
              legal_name: { type: string }
              amount: { type: number }
        payment:
          type: object
          properties:
            method: { type: string }
            reference_number: { type: string }
            authorization_stored: { type: boolean }
        referrer_data:
          type: object
          properties:
            source: { type: string }
            referrer: { type: string }
            website: { type: string }
            url: { type: string }
        potluck:verified: { type: boolean, description: "False if reported without a key. Only PUT sets it." }
        _links: { $ref: "#/components/schemas/Links" }
    Donation:
      allOf:
        - { $ref: "#/components/schemas/Resource" }
        - { $ref: "#/components/schemas/DonationFields" }
      type: object
      properties:
        potluck:paid: { type: boolean, description: "True if Potluck took the payment." }
    Recorded:
      oneOf:
        - { $ref: "#/components/schemas/Donation" }
        - { type: object, maxProperties: 0 }
    Refund:
      type: object
      properties:
        amount: { type: number, description: "All that is left by default." }
        reason: { type: string }
    Address:
      type: object
      properties:
        primary: { type: boolean }
        address_type: { type: string }
        venue: { type: string }
        address_lines: { type: array, items: { type: string } }
        locality: { type: string }
        region: { type: string }
        postal_code: { type: string }
        country: { type: string }
        language: { type: string }
        status: { type: string }
        last_verified_date: { type: string, format: date-time }
        location:
          type: object
          properties:
            latitude: { type: number }
            longitude: { type: number }
            accuracy: { type: string }
    QuestionResponse:
      type: object
      required: [question]
      properties:
        question: { type: string }
        responses: { type: array, items: { type: string } }
        value: { type: string }
    PersonFields:
      allOf:
        - { $ref: "#/components/schemas/Common" }
      type: object
      properties:
        given_name: { type: string }
        family_name: { type: string }
        additional_name: { type: string }
        honorific_prefix: { type: string }
        honorific_suffix: { type: string }
        gender: { type: string }
        gender_identity: { type: string }
        party_identification: { type: string }
        source: { type: string }
        preferred_language: { type: string }
        browser_url: { type: string }
        administrative_url: { type: string }
        employer: { type: string }
        work_title: { type: string }
        work_department: { type: string }
        occupation: { type: string }
        additional_gender_identities: { type: array, items: { type: string } }
        ethnicities: { type: array, items: { type: string } }
        languages_spoken: { type: array, items: { type: string } }
        gender_pronouns:
          type: object
          properties:
            subject: { type: string }
            object: { type: string }
            posessive: { type: string }
        birthdate:
          type: object
          properties:
            year: { type: integer }
            month: { type: integer }
            day: { type: integer }
        parties:
          type: array
          items:
            type: object
            properties:
              identification: { type: string }
              last_verified_date: { type: string, format: date-time }
              active: { type: boolean }
        profiles:
          type: array
          items:
            type: object
            properties:
              provider: { type: string }
              id: { type: string }
              url: { type: string }
              handle: { type: string }
        email_addresses:
          type: array
          items:
            type: object
            properties:
              primary: { type: boolean }
              address: { type: string }
              address_type: { type: string }
              status: { type: string }
        phone_numbers:
          type: array
          items:
            type: object
            properties:
              primary: { type: boolean }
              number: { type: string }
              extension: { type: string }
              description: { type: string }
              number_type: { type: string }
              operator: { type: string }
              country: { type: string }
              sms_capable: { type: boolean }
              do_not_call: { type: boolean }
        postal_addresses: { type: array, items: { $ref: "#/components/schemas/Address" } }
        employer_address: { $ref: "#/components/schemas/Address" }
        custom_fields: { type: object, additionalProperties: { type: string } }
        division_info:
          type: array
          items:
            type: object
            properties:
              id: { type: string }
              name: { type: string }
              divisions:
                type: array
                items:
                  type: object
                  properties:
                    id: { type: string }
                    name: { type: string }
                    ocd_id: { type: string }
        potluck:question_responses: { type: array, items: { $ref: "#/components/schemas/QuestionResponse" } }
    Person:
      allOf:
        - { $ref: "#/components/schemas/Resource" }
        - { $ref: "#/components/schemas/PersonFields" }
      type: object
      properties:
        potluck:erased_date: { type: string, format: date-time }
        potluck:former_ids: { type: array, items: { type: string }, description: "The people who were merged into this one." }
    PersonLink:
      allOf:
        - { $ref: "#/components/schemas/Common" }
      type: object
      required: [_links]
      properties:
        _links:
          type: object
          properties:
            osdi:person: { $ref: "#/components/schemas/Link" }
    Trigger:
      type: object
      properties:
        enabled: { type: boolean }
        identifiers: { type: array, items: { type: string } }
    Signup:
      type: object
      properties:
        person: { $ref: "#/components/schemas/PersonFields" }
        add_tags: { type: array, items: { type: string } }
        add_tags_uri: { type: array, items: { type: string } }
        add_lists: { type: array, items: { type: string } }
        add_lists_uri: { type: array, items: { type: string } }
        add_questions_responses_uri: { type: array, items: { $ref: "#/components/schemas/QuestionResponse" } }
        triggers:
          type: object
          properties:
            autoresponse: { $ref: "#/components/schemas/Trigger" }
            sms_response: { $ref: "#/components/schemas/Trigger" }
            call_response: { $ref: "#/components/schemas/Trigger" }
    Gift:
      allOf:
        - { $ref: "#/components/schemas/DonationFields" }
        - { $ref: "#/components/schemas/Signup" }
      type: object
      properties:
        osdi:attendance: { $ref: "#/components/schemas/Link" }
        osdi:submission: { $ref: "#/components/schemas/Link" }
      example: { amount: 25, person: { given_name: Mei, email_addresses: [{ address: mei@example.com }] } }
    GroupFields:
      allOf:
        - { $ref: "#/components/schemas/Common" }
      type: object
      properties:
        name: { type: string }
        description: { type: string }
        title: { type: string, description: "Lists only." }
        summary: { type: string, description: "Lists only." }
        browser_url: { type: string, description: "Lists only." }
        administrative_url: { type: string, description: "Lists only." }
    Group:
      allOf:
        - { $ref: "#/components/schemas/Resource" }
        - { $ref: "#/components/schemas/GroupFields" }
      type: object
      properties:
        total_items: { type: integer, description: "Lists only." }
    Membership:
      allOf:
        - { $ref: "#/components/schemas/Resource" }
        - { $ref: "#/components/schemas/Common" }
      type: object
      properties:
        item_type: { type: string, enum: ["osdi:person"] }
    Collection:
      type: object
      required: [total_records, total_pages, page, per_page, _links, _embedded]
      properties:
        total_records: { type: integer }
        total_pages: { type: integer }
        page: { type: integer }
        per_page: { type: integer }
        _links: { $ref: "#/components/schemas/Links" }
    Pages:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:fundraising_pages: { type: array, items: { $ref: "#/components/schemas/Page" } }
    Donations:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:donations: { type: array, items: { $ref: "#/components/schemas/Donation" } }
    People:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:people: { type: array, items: { $ref: "#/components/schemas/Person" } }
    Tags:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:tags: { type: array, items: { $ref: "#/components/schemas/Group" } }
    Lists:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:lists: { type: array, items: { $ref: "#/components/schemas/Group" } }
    Taggings:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:taggings: { type: array, items: { $ref: "#/components/schemas/Membership" } }
    Items:
      allOf:
        - { $ref: "#/components/schemas/Collection" }
      type: object
      properties:
        _embedded:
          type: object
          properties:
            osdi:items: { type: array, items: { $ref: "#/components/schemas/Membership" } }
    Statement:
      type: object
      required: [year, totals]
      properties:
        year: { type: integer }
        browser_url: { type: string, description: "An unguessable link to a printable page." }
        totals:
          type: array
          items:
            type: object
            properties:
              currency: { type: string }
              amount: { type: number }
        _embedded:
          type: object
          properties:
            osdi:donations: { type: array, items: { $ref: "#/components/schemas/Donation" } }
        _links: { $ref: "#/components/schemas/Links" }
    TotalsRow:
      allOf:
        - { $ref: "#/components/schemas/Total" }
      type: object
      required: [key, name]
      properties:
        key: { type: string, nullable: true }
        name: { type: string, nullable: true }
    Totals:
      type: object
      required: [totals]
      properties:
        totals: { type: array, items: { $ref: "#/components/schemas/TotalsRow" } }
    Error:
      type: object
      required: ["osdi:error"]
      properties:
        osdi:error:
          type: object
          properties:
            request_type: { type: string, enum: [atomic] }
            response_code: { type: integer }
            resource_status:
              type: array
              items:
                type: object
                properties:
                  resource: { type: string }
                  response_code: { type: integer }
                  error_descriptions:
                    type: array
                    items:
                      type: object
                      properties:
                        error_code: { type: string }
                        description: { type: string }
                        properties: { type: array, items: { type: string }, description: "The field at fault." }
                        reference_code: { type: string, description: "The request's X-Request-Id." }
