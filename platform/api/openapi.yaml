openapi: 3.0.3
info:
  title: Potluck platform
  version: "1"
  description: What belongs to no one module. Errors follow RFC 9457.
security:
  - key: []
paths:
  /platform/v1/clock:
    get:
      summary: Read the partner's clock
      responses:
        "200": { $ref: "#/components/responses/Clock" }
        default: { $ref: "#/components/responses/Problem" }
    post:
      summary: Move a sandbox partner's clock forward
      description: Answers once everything that fell due has been carried out. The clock then stands still.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/Clock" }
      responses:
        "200": { $ref: "#/components/responses/Clock" }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/events:
    get:
      summary: Read the event stream, oldest first
      parameters:
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: The next events. None means that the reader has caught up.
          content:
            application/json:
              schema:
                type: object
                required: [events]
                properties:
                  events: { type: array, items: { $ref: "#/components/schemas/Event" } }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/webhooks:
    post:
      summary: Add a webhook, which is sent every event from now on
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody:
        required: true
        content:
          application/json:
            schema:
              type: object
              required: [url]
              properties:
                url: { type: string, example: "https://shop.example.com/potluck" }
                types: { type: array, description: Types or their beginnings. All by default., items: { type: string, example: giftcard. } }
      responses:
        "201":
          description: The webhook, with the secret that is shown only here.
          content:
            application/json:
              schema: { allOf: [{ $ref: "#/components/schemas/Webhook" }, { type: object, required: [secret] }] }
        default: { $ref: "#/components/responses/Problem" }
    get:
      summary: List the webhooks
      responses:
        "200":
          description: Every webhook.
          content:
            application/json:
              schema:
                type: object
                required: [webhooks]
                properties:
                  webhooks: { type: array, items: { $ref: "#/components/schemas/Webhook" } }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/webhooks/{id}:
    delete:
      summary: Remove a webhook and its deliveries
      parameters: [{ $ref: "#/components/parameters/Webhook" }]
      responses:
        "204": { description: Removed. }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/webhooks/{id}/deliveries:
    get:
      summary: Read a webhook's delivery log, newest first
      parameters:
        - $ref: "#/components/parameters/Webhook"
        - { name: status, in: query, schema: { type: string, enum: [pending, delivered, failed] } }
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of deliveries.
          content:
            application/json:
              schema:
                type: object
                required: [deliveries]
                properties:
                  deliveries: { type: array, items: { $ref: "#/components/schemas/Delivery" } }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/webhooks/{id}/deliveries/{event}/resend:
    post:
      summary: Send an event again
      parameters:
        - $ref: "#/components/parameters/Webhook"
        - { name: event, in: path, required: true, schema: { type: string } }
        - $ref: "#/components/parameters/IdempotencyKey"
      responses:
        "202":
          description: The delivery, pending again.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Delivery" }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/balances:
    get:
      summary: Every balance that is not zero
      parameters:
        - { name: at, in: query, description: A date (its end) or a time. Now by default., schema: { type: string } }
        - $ref: "#/components/parameters/Under"
        - $ref: "#/components/parameters/Depth"
      responses:
        "200":
          description: The balances, by currency and account.
          content:
            application/json:
              schema:
                type: object
                required: [balances]
                properties:
                  balances:
                    type: array
                    items:
                      type: object
                      required: [account, currency, balance]
                      additionalProperties: false
                      properties:
                        account: { type: string }
                        currency: { type: string }
                        balance: { $ref: "#/components/schemas/Amount" }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/transfers:
    get:
      summary: The ledger's transfers, in the order of their times
      parameters:
        - { name: account, in: query, description: An account's whole name., schema: { type: string } }
        - { name: kind, in: query, description: A kind or its beginning., schema: { type: string } }
        - { name: reference, in: query, schema: { type: string } }
        - { name: from, in: query, description: A date (its start) or a time., schema: { type: string } }
        - $ref: "#/components/parameters/To"
        - { name: order, in: query, schema: { type: string, enum: [oldest, newest], default: oldest } }
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: A page of transfers.
          content:
            application/json:
              schema:
                type: object
                required: [transfers]
                properties:
                  transfers:
                    type: array
                    items:
                      type: object
                      required: [id, posted_at, kind, from, to, amount, currency, parent_id, reference, memo, actor]
                      properties:
                        posted_at: { type: string, format: date-time }
                        amount: { $ref: "#/components/schemas/Amount" }
                        parent_id: { type: string, nullable: true, description: The transfer that this one refunds. }
                      additionalProperties: { type: string }
        default: { $ref: "#/components/responses/Problem" }
  /platform/v1/statement:
    get:
      summary: Each account's opening balance, movements and closing balance for a period
      parameters:
        - { name: from, in: query, required: true, description: A date (its start) or a time., schema: { type: string } }
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Under"
        - $ref: "#/components/parameters/Depth"
        - { name: format, in: query, description: A journal is for hledger., schema: { type: string, enum: [json, csv, journal] } }
      responses:
        "200":
          description: The statement.
          content:
            text/csv: { schema: { type: string } }
            text/plain: { schema: { type: string } }
            application/json:
              schema:
                type: object
                required: [accounts]
                properties:
                  accounts:
                    type: array
                    items:
                      type: object
                      required: [account, currency, opening, in, out, closing]
                      properties:
                        account: { type: string }
                        currency: { type: string }
                      additionalProperties: { $ref: "#/components/schemas/Amount" }
        default: { $ref: "#/components/responses/Problem" }
components:
  securitySchemes:
    key: { type: http, scheme: bearer }
  parameters:
    Webhook: { name: id, in: path, required: true, schema: { type: string } }
    After: { name: after, in: query, description: The id of the last one already read., schema: { type: string } }
    Limit: { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 100 } }
    To: { name: to, in: query, description: A date (its end) or a time., schema: { type: string } }
    Under: { name: account, in: query, description: An account and those below it., schema: { type: string } }
    Depth: { name: depth, in: query, description: Adds up accounts whose names agree in this many parts., schema: { type: integer, minimum: 1, maximum: 10 } }
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: The same request under the same key gets the first answer again.
      schema: { type: string, maxLength: 255 }
  responses:
    Clock:
      description: The partner's business time.
      content:
        application/json:
          schema: { $ref: "#/components/schemas/Clock" }
    Problem:
      description: A failure.
      content:
        application/problem+json:
          schema:
            type: object
            required: [type, title, status, detail, code]
            additionalProperties: false
            properties:
              type: { type: string }
              title: { type: string }
              status: { type: integer }
              detail: { type: string }
              code: { type: string, example: invalid }
              field: { type: string, description: The input at fault. }
  schemas:
    Clock:
      type: object
      required: [now]
      properties:
        now: { type: string, format: date-time, example: "2031-01-31T09:00:00Z" }
    Event:
      type: object
      required: [id, type, timestamp, data]
      additionalProperties: false
      properties:
        id: { type: string }
        type: { type: string, example: giftcard.redeemed }
        timestamp: { type: string, format: date-time }
        data: { type: object }
    Amount: { type: string, pattern: '^-?[0-9]+(\.[0-9]+)?$', example: "25.00" }
    Webhook:
      type: object
      required: [id, url, types, created_at]
      properties:
        id: { type: string }
        url: { type: string }
        types: { type: array, items: { type: string } }
        created_at: { type: string, format: date-time }
        secret: { type: string, pattern: ^whsec_ }
    Delivery:
      type: object
      required: [event_id, type, status, next_attempt_at, attempts]
      properties:
        event_id: { type: string }
        type: { type: string }
        status: { type: string, enum: [pending, delivered, failed] }
        next_attempt_at: { type: string, format: date-time, nullable: true }
        attempts:
          type: array
          items:
            type: object
            required: [at, status]
            properties:
              at: { type: string, format: date-time }
              status: { type: integer, description: "The answer's HTTP status, or 0 if none came." }
              error: { type: string }
