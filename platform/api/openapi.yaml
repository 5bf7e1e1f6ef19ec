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
        - { name: after, in: query, description: The id of the last event already read., schema: { type: string } }
        - { name: limit, in: query, schema: { type: integer, minimum: 1, maximum: 1000, default: 100 } }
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
components:
  securitySchemes:
    key: { type: http, scheme: bearer }
  parameters:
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
