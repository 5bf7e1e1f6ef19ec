openapi: 3.0.3
info:
  title: Potluck gift cards
  version: "1"
  description: >-
    The API of django-oscar-accounts, with more routes beside it. The user name is the partner's name and the
    password is its key. Amounts are decimal strings. The setting giftcard.dialect decides how dates are written
    and on which side of a transfer the card stands.
security:
  - key: []
paths:
  /api/accounts/:
    post:
      summary: Issue a card
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Terms"
                - type: object
                  properties:
                    pin: { type: string, pattern: "^[0-9]{3,12}$" }
                    delivery: { $ref: "#/components/schemas/Delivery" }
      responses:
        "201": { $ref: "#/components/responses/Account" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List, search or export cards, newest first
      parameters:
        - { name: q, in: query, description: A whole code or its last four characters., schema: { type: string } }
        - { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
        - { name: account_type, in: query, schema: { type: string } }
        - { name: batch, in: query, schema: { type: string } }
        - { name: after, in: query, description: The id of the last card already read., schema: { type: string } }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 100 } }
        - { name: format, in: query, description: CSV has every match and the PINs., schema: { type: string, enum: [json, csv] } }
      responses:
        "200":
          description: The cards.
          content:
            text/csv: { schema: { type: string } }
            application/json:
              schema:
                type: object
                required: [accounts, next_url]
                properties:
                  accounts: { type: array, items: { $ref: "#/components/schemas/Account" } }
                  next_url: { type: string, nullable: true }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/batches/:
    post:
      summary: Issue many like cards, all or none
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Terms"
                - type: object
                  required: [count]
                  properties:
                    count: { type: integer, minimum: 1, maximum: 50000 }
                    with_pins: { type: boolean }
      responses:
        "201": { $ref: "#/components/responses/Batch" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/imports/:
    post:
      summary: Import cards and balances from CSV, all or none
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
        - { name: dry_run, in: query, schema: { type: boolean } }
        - { name: charset, in: query, schema: { type: string, example: windows-1252 } }
        - { name: decimal_mark, in: query, schema: { type: string, enum: [point, comma] } }
        - { name: date_order, in: query, schema: { type: string, enum: [dmy, mdy] } }
      requestBody:
        required: true
        content:
          text/csv: { schema: { type: string, example: "code,balance\nSPRING-0042,17.50\n" } }
          multipart/form-data:
            schema: { type: object, properties: { file: { type: string, format: binary } } }
      responses:
        "200": { $ref: "#/components/responses/Batch" }
        "201": { $ref: "#/components/responses/Batch" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/reports/deferred-income/:
    get:
      summary: What was on the cards at a date, by type and days left
      parameters:
        - { name: date, in: query, description: A date (its end) or a time. Now by default., schema: { type: string } }
      responses:
        "200":
          description: A row for each currency and type.
          content:
            application/json:
              schema:
                type: object
                required: [at, rows]
                properties:
                  at: { type: string, format: date-time }
                  rows:
                    type: array
                    items:
                      type: object
                      required: [account_type, currency, cards, total, ended, days_0_to_30, days_31_to_60, days_61_to_90, days_over_90]
                      properties:
                        account_type: { type: string }
                        currency: { type: string }
                        cards: { type: integer }
                      additionalProperties: { $ref: "#/components/schemas/Amount" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/reports/profit-and-loss/:
    get:
      summary: How the money on the cards changed over a period
      parameters:
        - { name: from, in: query, required: true, description: A date (its start) or a time., schema: { type: string } }
        - { name: to, in: query, description: A date (its end) or a time. Now by default., schema: { type: string } }
      responses:
        "200":
          description: A row for each currency and type.
          content:
            application/json:
              schema:
                type: object
                required: [from, to, rows]
                properties:
                  from: { type: string, format: date-time }
                  to: { type: string, format: date-time }
                  rows:
                    type: array
                    items:
                      type: object
                      required: [account_type, currency, opening, sold, given, imported, refunded, redeemed, lapsed, withdrawn, voided, closing, income]
                      properties:
                        account_type: { type: string }
                        currency: { type: string }
                      additionalProperties: { $ref: "#/components/schemas/Amount" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/:
    parameters: [{ $ref: "#/components/parameters/Code" }]
    get:
      summary: Read a card
      responses:
        "200": { $ref: "#/components/responses/Account" }
        default: { $ref: "#/components/responses/Error" }
    patch:
      summary: Change a card's dates
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              properties:
                start_date: { type: string, format: date-time }
                end_date: { type: string, format: date-time }
                reason: { type: string, maxLength: 256 }
      responses:
        "200": { $ref: "#/components/responses/Account" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/transfers/:
    parameters: [{ $ref: "#/components/parameters/Code" }]
    get:
      summary: A card's transfers, oldest first
      responses:
        "200":
          description: Every transfer.
          content:
            application/json:
              schema:
                type: object
                required: [transfers]
                properties:
                  transfers:
                    type: array
                    items:
                      allOf:
                        - $ref: "#/components/schemas/Transfer"
                        - type: object
                          required: [change, balance_after, authorized_by]
                          properties:
                            change: { $ref: "#/components/schemas/Amount" }
                            balance_after: { $ref: "#/components/schemas/Amount" }
                            authorized_by: { type: string }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/changes/:
    parameters: [{ $ref: "#/components/parameters/Code" }]
    get:
      summary: What else was done to a card, oldest first
      responses:
        "200":
          description: Every change.
          content:
            application/json:
              schema:
                type: object
                required: [changes]
                properties:
                  changes:
                    type: array
                    items:
                      type: object
                      required: [type, reason, datetime, authorized_by]
                      properties:
                        type: { type: string, enum: [frozen, thawed, voided, expired, redated, delivered] }
                        reason: { type: string, nullable: true }
                        datetime: { $ref: "#/components/schemas/Datetime" }
                        authorized_by: { type: string }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/redemptions/:
    parameters: &onCard [{ $ref: "#/components/parameters/Code" }, { $ref: "#/components/parameters/IdempotencyKey" }]
    post:
      summary: Spend from a card
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Charge" }
      responses: &newTransfer
        "201": { $ref: "#/components/responses/Transfer" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/refunds/:
    parameters: *onCard
    post:
      summary: Refund to a card, without regard to what was spent
      requestBody: { $ref: "#/components/requestBodies/Movement" }
      responses: *newTransfer
  /api/accounts/{code}/topups/:
    parameters: *onCard
    post:
      summary: Add to a card
      requestBody: { $ref: "#/components/requestBodies/Adjustment" }
      responses: *newTransfer
  /api/accounts/{code}/withdrawals/:
    parameters: *onCard
    post:
      summary: Take money off a card without spending it
      requestBody: { $ref: "#/components/requestBodies/Adjustment" }
      responses: *newTransfer
  /api/accounts/{code}/freeze/:
    parameters: *onCard
    post:
      summary: Stop all use of a card
      requestBody: { $ref: "#/components/requestBodies/Reason" }
      responses: &account
        "200": { $ref: "#/components/responses/Account" }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/thaw/:
    parameters: *onCard
    post:
      summary: Let a frozen card be used again
      requestBody: { $ref: "#/components/requestBodies/Reason" }
      responses: *account
  /api/accounts/{code}/void/:
    parameters: *onCard
    post:
      summary: Close an unspent card and return its funding
      requestBody: { $ref: "#/components/requestBodies/Reason" }
      responses: *account
  /api/accounts/{code}/deliveries/:
    parameters: *onCard
    post:
      summary: Make a printable page for a card, and mail it
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Delivery" }
      responses:
        "201":
          description: The page.
          content:
            application/json:
              schema: { type: object, required: [page_url], properties: { page_url: { type: string } } }
        default: { $ref: "#/components/responses/Error" }
  /api/accounts/{code}/authorizations/:
    parameters: *onCard
    post:
      summary: Set money aside on a card
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Charge"
                - type: object
                  properties:
                    expires_at: { type: string, format: date-time, description: Within 30 days; 7 by default. }
      responses:
        "201": { $ref: "#/components/responses/Authorization" }
        default: { $ref: "#/components/responses/Error" }
  /api/transfers/orders/:
    post:
      summary: Pay one amount from several cards, soonest end first, all or nothing
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              allOf:
                - $ref: "#/components/schemas/Movement"
                - type: object
                  required: [cards]
                  properties:
                    cards:
                      type: array
                      minItems: 1
                      maxItems: 50
                      items:
                        oneOf:
                          - type: string
                          - { type: object, required: [code], properties: { code: { type: string }, pin: { type: string } } }
      responses:
        "201":
          description: A redemption for each card that was needed.
          content:
            application/json:
              schema:
                type: object
                required: [amount, transfers]
                properties:
                  amount: { $ref: "#/components/schemas/Amount" }
                  transfers: { type: array, items: { $ref: "#/components/schemas/Transfer" } }
        default: { $ref: "#/components/responses/Error" }
  /api/transfers/{reference}/:
    parameters: [{ $ref: "#/components/parameters/Reference" }]
    get:
      summary: Read a transfer
      responses:
        "200": { $ref: "#/components/responses/Transfer" }
        default: { $ref: "#/components/responses/Error" }
  /api/transfers/{reference}/refunds/:
    parameters: &onReference [{ $ref: "#/components/parameters/Reference" }, { $ref: "#/components/parameters/IdempotencyKey" }]
    post:
      summary: Refund part or all of a redemption
      requestBody: { $ref: "#/components/requestBodies/Movement" }
      responses: *newTransfer
  /api/transfers/{reference}/reverse/:
    parameters: *onReference
    post:
      summary: Give back what is left of a redemption
      requestBody:
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Note" }
      responses: *newTransfer
  /api/transfers/authorizations/{reference}/:
    parameters: [{ $ref: "#/components/parameters/Reference" }]
    get:
      summary: Read an authorization
      responses: &authorization
        "200": { $ref: "#/components/responses/Authorization" }
        default: { $ref: "#/components/responses/Error" }
  /api/transfers/authorizations/{reference}/capture/:
    parameters: *onReference
    post:
      summary: Redeem all or part of an authorization, and release the rest
      requestBody:
        content:
          application/json:
            schema: { type: object, properties: { amount: { $ref: "#/components/schemas/Amount" } } }
      responses: *newTransfer
  /api/transfers/authorizations/{reference}/void/:
    parameters: *onReference
    post:
      summary: Release an authorization
      responses: *authorization
components:
  securitySchemes:
    key: { type: http, scheme: basic }
  parameters:
    Code: { name: code, in: path, required: true, description: "Letter case, spaces and dashes do not count.", schema: { type: string } }
    Reference: { name: reference, in: path, required: true, schema: { type: string } }
    IdempotencyKey: { name: Idempotency-Key, in: header, description: Makes a retry safe., schema: { type: string, maxLength: 255 } }
  requestBodies:
    Movement:
      required: true
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Movement" }
    Adjustment:
      required: true
      content:
        application/json:
          schema:
            allOf:
              - $ref: "#/components/schemas/Movement"
              - { type: object, properties: { funding: { $ref: "#/components/schemas/Funding" } } }
    Reason:
      content:
        application/json:
          schema: { type: object, properties: { reason: { type: string, maxLength: 256 } } }
  responses:
    Account:
      description: The card.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Account" }
    Transfer:
      description: The transfer.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Transfer" }
    Authorization:
      description: The authorization.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [reference, account_code, amount, status, datetime, expires_at, merchant_reference, capture_url, void_url, transfer_url]
            properties:
              reference: { $ref: "#/components/schemas/Reference" }
              account_code: { type: string }
              amount: { $ref: "#/components/schemas/Amount" }
              status: { type: string, enum: [Open, Captured, Voided, Expired] }
              datetime: { $ref: "#/components/schemas/Datetime" }
              expires_at: { $ref: "#/components/schemas/Datetime" }
              merchant_reference: { type: string, nullable: true }
              capture_url: { type: string }
              void_url: { type: string }
              transfer_url: { type: string, nullable: true }
    Batch:
      description: The cards that were made. A dry run makes none, so it has no id and no URLs.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [count, total, currency]
            properties:
              id: { type: string }
              count: { type: integer }
              total: { $ref: "#/components/schemas/Amount" }
              currency: { type: string }
              accounts_url: { type: string }
              csv_url: { type: string }
              dry_run: { type: boolean }
              ended: { type: integer, description: Imported cards that are past their end and will lapse. }
              ignored_columns: { type: array, items: { type: string } }
    Error:
      description: 403 with a code when a business rule refuses; otherwise the usual status and an empty code.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [code, message]
            properties:
              code: { type: string, enum: ["", C100, C101, C102, T100, T101, T102] }
              message: { type: string }
  schemas:
    Amount: { type: string, pattern: '^-?[0-9]+(\.[0-9]+)?$', example: "25.00" }
    Reference: { type: string, pattern: "^[0-9A-F]{32}$" }
    Datetime: { type: string, pattern: '^\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d\+00:00$' }
    Status: { type: string, enum: [Open, Frozen, Closed] }
    Funding: { type: string, enum: [bank, unpaid], default: bank }
    Note:
      type: object
      properties:
        merchant_reference: { type: string, maxLength: 128 }
        description: { type: string, maxLength: 256 }
    Movement:
      allOf:
        - $ref: "#/components/schemas/Note"
        - { type: object, required: [amount], properties: { amount: { $ref: "#/components/schemas/Amount" } } }
    Charge:
      allOf:
        - $ref: "#/components/schemas/Movement"
        - type: object
          properties:
            pin: { type: string }
            allow_partial: { type: boolean, description: Take what the card has if that is less. }
    Terms:
      allOf:
        - $ref: "#/components/schemas/Movement"
        - type: object
          required: [start_date, end_date, account_type]
          properties:
            start_date: { type: string, format: date-time, example: "2026-01-01T00:00:00+01:00" }
            end_date: { type: string, format: date-time, example: "2036-01-01T00:00:00+01:00" }
            account_type: { type: string, example: Gift cards }
            funding: { $ref: "#/components/schemas/Funding" }
    Delivery:
      type: object
      properties:
        email: { type: string, description: Without it only the page is made. }
        recipient_name: { type: string, maxLength: 256 }
        sender_name: { type: string, maxLength: 256 }
        message: { type: string, maxLength: 2000 }
    Account:
      type: object
      additionalProperties: false
      required: [code, start_date, end_date, status, balance, redemptions_url, refunds_url, available, currency, has_pin]
      properties:
        code: { type: string }
        start_date: { type: string, nullable: true }
        end_date: { type: string, nullable: true }
        status: { $ref: "#/components/schemas/Status" }
        balance: { $ref: "#/components/schemas/Amount" }
        redemptions_url: { type: string }
        refunds_url: { type: string }
        id: { type: string, description: Names the card in events. It cannot be spent. }
        available: { $ref: "#/components/schemas/Amount" }
        currency: { type: string }
        account_type: { type: string }
        has_pin: { type: boolean }
        page_url: { type: string, description: Only in the answer to an issue with a delivery. }
    Transfer:
      type: object
      required:
        [reference, source_code, source_name, source_url, destination_code, destination_name, destination_url, amount,
         available_to_refund, datetime, merchant_reference, description, reverse_url, refunds_url, type]
      properties:
        reference: { $ref: "#/components/schemas/Reference" }
        source_code: { type: string, nullable: true }
        source_name: { type: string, nullable: true }
        source_url: { type: string, nullable: true }
        destination_code: { type: string, nullable: true }
        destination_name: { type: string, nullable: true }
        destination_url: { type: string, nullable: true }
        amount: { $ref: "#/components/schemas/Amount" }
        available_to_refund: { $ref: "#/components/schemas/Amount" }
        datetime: { $ref: "#/components/schemas/Datetime" }
        merchant_reference: { type: string, nullable: true }
        description: { type: string, nullable: true }
        reverse_url: { type: string }
        refunds_url: { type: string }
        type: { type: string, enum: [redemption, refund, reversal, issue, import, top_up, withdrawal, void, expiry, payment, payment_refund] }
