openapi: 3.0.3
info:
  title: Potluck savings goals
  version: "1"
  description: >-
    The Group Gift API, in XML. Paths, query names and element names match in any letter case. Dates are written
    M/D/YYYY and may also be sent as ISO 8601. Elements that are empty are left out.
security:
  - key: []
paths:
  /api/Savings:
    get:
      summary: Search goals
      parameters:
        - { name: Id, in: query, schema: { $ref: "#/components/schemas/Id" } }
        - { name: ExternalItemId, in: query, schema: { type: string } }
        - { name: ExternalItemIdSubstring, in: query, schema: { type: string } }
      responses:
        "200": { $ref: "#/components/responses/Savings" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Create goals, all or none
      description: A Savings body gets 201 and Savings. A bare SavingGoal gets 200 and SavingGoal.
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody: { $ref: "#/components/requestBodies/SavingGoal" }
      responses:
        "200": { $ref: "#/components/responses/SavingGoal" }
        "201": { $ref: "#/components/responses/Savings" }
        default: { $ref: "#/components/responses/Error" }
    delete:
      summary: Delete a goal
      parameters:
        - { name: Id, in: query, required: true, schema: { $ref: "#/components/schemas/Id" } }
      responses: &deleted
        "200": { description: Deleted. }
        "400": { $ref: "#/components/responses/Empty" }
        "403": { $ref: "#/components/responses/Empty" }
        "404": { $ref: "#/components/responses/Empty" }
        default: { $ref: "#/components/responses/Error" }
  /api/SavingGoal/{id}:
    parameters: &id [{ $ref: "#/components/parameters/Id" }]
    get:
      summary: Read a goal with its contributions
      responses: &goal
        "200": { $ref: "#/components/responses/SavingGoal" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a goal
      description: Needs the current RecordVersionNumber. An element that is left out stays as it is; an empty one is cleared.
      requestBody: { $ref: "#/components/requestBodies/SavingGoal" }
      responses: *goal
    delete:
      summary: Delete a goal and cancel its open contributions
      responses: *deleted
  /api/SavingGoal/{id}/Contributions:
    parameters: *id
    get:
      summary: List a goal's contributions
      parameters:
        - { name: Id, in: query, schema: { $ref: "#/components/schemas/Id" } }
        - { name: Status, in: query, schema: { $ref: "#/components/schemas/Status" } }
      responses:
        "200":
          description: Every match, oldest first.
          content:
            text/xml:
              schema: { $ref: "#/components/schemas/Contributions" }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Start a contribution, then send its payer to ProviderURL
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody: { $ref: "#/components/requestBodies/Contribution" }
      responses: &contribution
        "200": { $ref: "#/components/responses/Contribution" }
        default: { $ref: "#/components/responses/Error" }
  /api/SavingGoal/{id}/Close:
    parameters: *id
    post:
      summary: End a goal now; a gift card goal becomes its card
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      responses:
        "200": { description: Closed. }
        default: { $ref: "#/components/responses/Error" }
  /api/SavingGoal/{id}/Refunds:
    parameters: *id
    post:
      summary: Refund every settled contribution
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody: { $ref: "#/components/requestBodies/Refund" }
      responses: &refund
        "200": { $ref: "#/components/responses/Refund" }
        "202": { $ref: "#/components/responses/Refund" }
        default: { $ref: "#/components/responses/Error" }
  /api/Contribution/{id}:
    parameters: *id
    get:
      summary: Read a contribution
      responses: *contribution
    put:
      summary: Change a contribution
      description: Needs the current RecordVersionNumber. A new Amount or ProviderName gives a new ProviderURL.
      requestBody: { $ref: "#/components/requestBodies/Contribution" }
      responses: *contribution
    delete:
      summary: Cancel a contribution that has not been charged
      responses: *contribution
  /api/Contribution/{id}/Refunds:
    parameters: *id
    post:
      summary: Refund all or part of a settled contribution
      parameters: [{ $ref: "#/components/parameters/IdempotencyKey" }]
      requestBody: { $ref: "#/components/requestBodies/Refund" }
      responses: *refund
components:
  securitySchemes:
    key: { type: apiKey, in: query, name: ApiKey }
  parameters:
    Id: { name: id, in: path, required: true, schema: { $ref: "#/components/schemas/Id" } }
    IdempotencyKey: { name: Idempotency-Key, in: header, description: Makes a retry safe., schema: { type: string, maxLength: 255 } }
  requestBodies:
    SavingGoal:
      required: true
      description: A new goal needs Name, GoalAmount and one PaymentProvider.
      content:
        text/xml:
          schema: { $ref: "#/components/schemas/SavingGoal" }
          example: >-
            <SavingGoal><Name>A canoe</Name><GoalAmount>900.00</GoalAmount><PaymentProviders><PaymentProvider>
            <ProviderName>PayPal</ProviderName><Credentials>paddler@example.com</Credentials>
            </PaymentProvider></PaymentProviders></SavingGoal>
    Contribution:
      required: true
      description: A new contribution needs Amount and ProviderName.
      content:
        text/xml:
          schema: { $ref: "#/components/schemas/Contribution" }
          example: <Contribution><Amount>25.00</Amount><ProviderName>PayPal</ProviderName></Contribution>
    Refund:
      content:
        text/xml:
          schema:
            type: object
            xml: { name: Refund }
            properties:
              Amount: { $ref: "#/components/schemas/Amount" }
              Reason: { type: string, maxLength: 500 }
  responses:
    Savings:
      description: The goals, oldest first.
      content:
        text/xml:
          schema: { type: array, xml: { name: Savings, wrapped: true }, items: { $ref: "#/components/schemas/SavingGoal" } }
    SavingGoal:
      description: The goal.
      content:
        text/xml:
          schema: { $ref: "#/components/schemas/SavingGoal" }
    Contribution:
      description: The contribution.
      content:
        text/xml:
          schema: { $ref: "#/components/schemas/Contribution" }
    Refund:
      description: What is going back. With 202, Pending refunds are still being carried out.
      content:
        text/xml:
          schema:
            type: object
            xml: { name: Refund }
            additionalProperties: false
            required: [Amount, Count, Pending]
            properties:
              Amount: { $ref: "#/components/schemas/Amount" }
              Count: { type: integer }
              Pending: { type: integer }
    Empty:
      description: The protocol gives this failure no body.
      headers:
        X-Error-Message: { required: true, schema: { type: string } }
    Error:
      description: A failure. Code is the HTTP status.
      content:
        text/xml:
          schema:
            type: object
            xml: { name: Error }
            additionalProperties: false
            required: [Code, Message]
            properties:
              Code: { type: integer }
              Message: { type: string }
  schemas:
    Id: { type: integer, minimum: 1, maximum: 9007199254740991 }
    Amount: { type: string, pattern: '^[0-9]+(\.[0-9]+)?$', example: "25.00" }
    Date: { type: string, pattern: '^[1-9][0-9]?/[1-9][0-9]?/[0-9]{4}$', example: 1/31/2031 }
    Status: { type: string, enum: [Submitted, Pending, Authorized, Settled, Failed, Canceled] }
    ProviderName: { type: string, enum: [PayPal, Amazon, Google] }
    SavingGoal:
      type: object
      xml: { name: SavingGoal }
      additionalProperties: false
      required: [Id, Name, GoalAmount, CurrentAmount, Contributions, PaymentProviders, RecordVersionNumber, Currency, PageURL]
      properties:
        Id: { readOnly: true, allOf: [{ $ref: "#/components/schemas/Id" }] }
        ExternalItemId: { type: string, maxLength: 500 }
        Name: { type: string, maxLength: 500 }
        StartingAmount: { $ref: "#/components/schemas/Amount" }
        GoalAmount: { $ref: "#/components/schemas/Amount" }
        CurrentAmount: { readOnly: true, allOf: [{ $ref: "#/components/schemas/Amount" }] }
        EndDate: { $ref: "#/components/schemas/Date" }
        Contributions: { $ref: "#/components/schemas/Contributions" }
        PaymentProviders:
          type: array
          minItems: 1
          xml: { wrapped: true }
          items:
            type: object
            xml: { name: PaymentProvider }
            additionalProperties: false
            required: [ProviderName]
            properties:
              ProviderName: { $ref: "#/components/schemas/ProviderName" }
              Credentials: { type: string, writeOnly: true }
        ConfirmationURL: { type: string }
        CancelURL: { type: string }
        RecordVersionNumber: { type: integer }
        Currency: { type: string, default: USD }
        PageURL: { type: string, readOnly: true }
        PayoutAs: { type: string, enum: [GiftCard, Direct] }
        RecipientName: { type: string }
        RecipientEmail: { type: string }
        Closed: { type: boolean, readOnly: true }
        GiftCardId: { type: string, readOnly: true }
    Contributions:
      type: array
      xml: { name: Contributions, wrapped: true }
      items: { $ref: "#/components/schemas/Contribution" }
    Contribution:
      type: object
      xml: { name: Contribution }
      additionalProperties: false
      required: [Id, Amount, Date, Status, ProviderName, ProviderURL, RecordVersionNumber]
      properties:
        Id: { readOnly: true, allOf: [{ $ref: "#/components/schemas/Id" }] }
        Amount: { $ref: "#/components/schemas/Amount" }
        Date: { $ref: "#/components/schemas/Date" }
        Contributor: { type: string, maxLength: 500 }
        Message: { type: string, maxLength: 4000 }
        Status: { $ref: "#/components/schemas/Status" }
        ProviderName: { $ref: "#/components/schemas/ProviderName" }
        ProviderURL: { type: string, readOnly: true }
        RecordVersionNumber: { type: integer }
        HideName: { type: boolean }
        HideAmount: { type: boolean }
        RefundedAmount: { readOnly: true, allOf: [{ $ref: "#/components/schemas/Amount" }] }
