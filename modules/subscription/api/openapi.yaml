openapi: 3.0.3
info:
  title: Potluck subscriptions
  version: "1"
  description: >
    Report what your own billing did, and read back revenue figures. Amounts are whole minor units.
    Success is 200. A refused request is 400, also for an unknown id.
security:
  - key: []
paths:
  /api/clients:
    post:
      summary: Report a client
      description: The identical record again changes nothing. A different one under the same id is refused.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewClient" }
      responses:
        "200":
          description: The client.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Client" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List clients in the order of their ids
      parameters:
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: The clients.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Client" } }
        default: { $ref: "#/components/responses/Error" }
  /api/clients/jsonArray:
    post:
      summary: Report many clients, all or none
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: array, items: { $ref: "#/components/schemas/NewClient" } }
      responses:
        "200":
          description: The clients, in the order sent.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Client" } }
        default: { $ref: "#/components/responses/Error" }
  /api/clients/imports:
    post:
      summary: Import clients from CSV, all or none
      parameters:
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Charset"
        - $ref: "#/components/parameters/DateOrder"
        - $ref: "#/components/parameters/DecimalMark"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          description: What the import did, or would do.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Import" }
        default: { $ref: "#/components/responses/Error" }
  /api/clients/{id}:
    get:
      summary: Read a client
      parameters:
        - $ref: "#/components/parameters/ID"
      responses:
        "200":
          description: The client.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Client" }
        default: { $ref: "#/components/responses/Error" }
  /api/plans:
    post:
      summary: Report a plan
      description: The identical record again changes nothing. A different one under the same id is refused.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewPlan" }
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Plan" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List plans in the order of their ids
      parameters:
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: The plans.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Plan" } }
        default: { $ref: "#/components/responses/Error" }
  /api/plans/jsonArray:
    post:
      summary: Report many plans, all or none
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: array, items: { $ref: "#/components/schemas/NewPlan" } }
      responses:
        "200":
          description: The plans, in the order sent.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Plan" } }
        default: { $ref: "#/components/responses/Error" }
  /api/plans/imports:
    post:
      summary: Import plans from CSV, all or none
      parameters:
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Charset"
        - $ref: "#/components/parameters/DateOrder"
        - $ref: "#/components/parameters/DecimalMark"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          description: What the import did, or would do.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Import" }
        default: { $ref: "#/components/responses/Error" }
  /api/plans/{id}:
    get:
      summary: Read a plan
      parameters:
        - $ref: "#/components/parameters/ID"
      responses:
        "200":
          description: The plan.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Plan" }
        default: { $ref: "#/components/responses/Error" }
  /api/subscriptions:
    post:
      summary: Report a subscription
      description: The identical record again changes nothing. A different one under the same id is refused.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewSubscription" }
      responses:
        "200":
          description: The subscription.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Subscription" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List subscriptions in the order of their ids
      parameters:
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/ClientFilter"
        - $ref: "#/components/parameters/PlanFilter"
        - $ref: "#/components/parameters/StatusFilter"
      responses:
        "200":
          description: The subscriptions.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Subscription" } }
        default: { $ref: "#/components/responses/Error" }
  /api/subscriptions/jsonArray:
    post:
      summary: Report many subscriptions, all or none
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { type: array, items: { $ref: "#/components/schemas/NewSubscription" } }
      responses:
        "200":
          description: The subscriptions, in the order sent.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Subscription" } }
        default: { $ref: "#/components/responses/Error" }
  /api/subscriptions/imports:
    post:
      summary: Import subscriptions from CSV, all or none
      parameters:
        - $ref: "#/components/parameters/DryRun"
        - $ref: "#/components/parameters/Charset"
        - $ref: "#/components/parameters/DateOrder"
        - $ref: "#/components/parameters/DecimalMark"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: { $ref: "#/components/requestBodies/File" }
      responses:
        "200":
          description: What the import did, or would do.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Import" }
        default: { $ref: "#/components/responses/Error" }
  /api/subscriptions/{id}:
    get:
      summary: Read a subscription
      parameters:
        - $ref: "#/components/parameters/ID"
      responses:
        "200":
          description: The subscription.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Subscription" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Change a subscription's status
      parameters:
        - $ref: "#/components/parameters/ID"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/StatusChange" }
      responses:
        "200":
          description: The subscription, as all of its changes leave it.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Subscription" }
        default: { $ref: "#/components/responses/Error" }
  /api/subscriptions/{id}/changes:
    post:
      summary: Change a subscription's amount, plan or interval from a date
      parameters:
        - $ref: "#/components/parameters/ID"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/TermsChange" }
      responses:
        "200":
          description: The subscription, as all of its changes leave it.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Subscription" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List a subscription's changes in the order of their dates
      parameters:
        - $ref: "#/components/parameters/ID"
      responses:
        "200":
          description: The changes.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Change" } }
        default: { $ref: "#/components/responses/Error" }
  /api/refunds:
    get:
      summary: List all refunds
      parameters:
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: The refunds, in the order of their ids.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Refund" } }
        default: { $ref: "#/components/responses/Error" }
  /api/refunds/{id}:
    post:
      summary: Report a refund on the subscription with this id
      parameters:
        - $ref: "#/components/parameters/ID"
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        required: true
        content:
          application/json:
            schema: { $ref: "#/components/schemas/NewRefund" }
      responses:
        "200":
          description: The refund, with its client and subscription.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Refund" }
        default: { $ref: "#/components/responses/Error" }
    get:
      summary: List the refunds of the subscription with this id
      parameters:
        - $ref: "#/components/parameters/ID"
        - $ref: "#/components/parameters/After"
        - $ref: "#/components/parameters/Limit"
      responses:
        "200":
          description: The refunds, in the order of their ids.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Refund" } }
        default: { $ref: "#/components/responses/Error" }
  /api/metrics:
    get:
      summary: Read MRR, its movements, churn and lifetime value
      parameters:
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Interval"
        - $ref: "#/components/parameters/Currency"
        - $ref: "#/components/parameters/Classifier"
        - $ref: "#/components/parameters/Plan"
        - $ref: "#/components/parameters/GroupBy"
        - $ref: "#/components/parameters/Format"
      responses:
        "200":
          description: The figures of each period.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Metrics" }
            text/csv:
              schema: { type: string }
        default: { $ref: "#/components/responses/Error" }
  /api/metrics/cohorts:
    get:
      summary: Read retention by the period in which customers were new
      parameters:
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Interval"
        - $ref: "#/components/parameters/Currency"
        - $ref: "#/components/parameters/Classifier"
        - $ref: "#/components/parameters/Plan"
        - $ref: "#/components/parameters/GroupBy"
        - $ref: "#/components/parameters/Format"
      responses:
        "200":
          description: A cohort for each period that had new customers.
          content:
            application/json:
              schema: { $ref: "#/components/schemas/Cohorts" }
            text/csv:
              schema: { type: string }
        default: { $ref: "#/components/responses/Error" }
  /api/metrics/movements:
    get:
      summary: List the customers behind the figures
      description: With no interval, all of the dates are one period.
      parameters:
        - $ref: "#/components/parameters/From"
        - $ref: "#/components/parameters/To"
        - $ref: "#/components/parameters/Interval"
        - $ref: "#/components/parameters/Currency"
        - $ref: "#/components/parameters/Classifier"
        - $ref: "#/components/parameters/Plan"
        - $ref: "#/components/parameters/GroupBy"
        - $ref: "#/components/parameters/Format"
        - $ref: "#/components/parameters/Movement"
      responses:
        "200":
          description: By period and group, the largest amount first.
          content:
            application/json:
              schema: { type: array, items: { $ref: "#/components/schemas/Movement" } }
            text/csv:
              schema: { type: string }
        default: { $ref: "#/components/responses/Error" }
components:
  securitySchemes:
    key: { type: http, scheme: basic, description: The partner's name and its key. }
  parameters:
    IdempotencyKey:
      name: Idempotency-Key
      in: header
      description: The same request under the same key gets the first answer again.
      schema: { type: string, maxLength: 255 }
    ID: { name: id, in: path, required: true, description: "Your own id, percent-encoded or form-encoded.", schema: { type: string } }
    After: { name: after, in: query, description: The last id already read., schema: { type: string } }
    Limit: { name: limit, in: query, description: Without it the whole list is streamed., schema: { type: integer, minimum: 1 } }
    ClientFilter: { name: clientId, in: query, schema: { type: string } }
    PlanFilter: { name: planId, in: query, schema: { type: string } }
    StatusFilter: { name: status, in: query, schema: { $ref: "#/components/schemas/Status" } }
    DryRun: { name: dry_run, in: query, description: Make every check and keep nothing., schema: { type: boolean } }
    Charset: { name: charset, in: query, description: For a file that is not UTF-8 or UTF-16., schema: { type: string } }
    DateOrder: { name: date_order, in: query, schema: { type: string, enum: [dmy, mdy] } }
    DecimalMark: { name: decimal_mark, in: query, schema: { type: string, enum: [point, comma] } }
    From: { name: from, in: query, description: "The first day, in UTC. By default the report covers twelve months.", schema: { $ref: "#/components/schemas/Date" } }
    To: { name: to, in: query, description: "The last day, in UTC. By default today.", schema: { $ref: "#/components/schemas/Date" } }
    Interval: { name: interval, in: query, schema: { $ref: "#/components/schemas/Interval" } }
    Currency: { name: currency, in: query, description: Required if your plans have more than one., schema: { type: string } }
    Classifier:
      name: classifier
      in: query
      description: Each is key:value. Values of one key are alternatives, and an empty value means that the key is lacking.
      schema: { type: array, items: { type: string } }
    Plan: { name: plan, in: query, description: Only the time spent on this plan., schema: { type: string } }
    GroupBy: { name: group_by, in: query, description: "A classifier's key, or plan.", schema: { type: string } }
    Format: { name: format, in: query, schema: { type: string, enum: [json, csv] } }
    Movement: { name: movement, in: query, description: By default every kind., schema: { $ref: "#/components/schemas/MovementKind" } }
  requestBodies:
    File:
      required: true
      description: Columns are named as the record's fields are. A column named classifier:KEY gives a classifier.
      content:
        text/csv:
          schema: { type: string }
        multipart/form-data:
          schema: { type: object, properties: { file: { type: string, format: binary } } }
  responses:
    Error:
      description: A failure. In a batch, the reason starts with the item's index.
      content:
        application/json:
          schema:
            type: object
            required: [reason]
            additionalProperties: false
            properties:
              reason: { type: string, example: "[3].planId: there is no plan with the id \"team\"" }
  schemas:
    Date: { type: string, format: date }
    Interval: { type: string, enum: [day, week, month] }
    Status: { type: string, enum: [ACTIVE, EXPIRED, FAILED, CANCELLED, INACTIVE, DELETED] }
    MovementKind: { type: string, enum: [new, expansion, contraction, churn, reactivation, refunds] }
    Amount: { type: integer, format: int64, minimum: 0, description: Minor units. }
    Share: { type: number, nullable: true, minimum: 0, description: "A fraction, to six decimals. Null where undefined." }
    Text: { type: string, nullable: true }
    Classifiers: { type: object, additionalProperties: { type: string }, example: { channel: referral } }
    ExternalID:
      type: object
      required: [externalId]
      properties:
        externalId: { type: string, maxLength: 255 }
    GivenInstant:
      description: An ISO 8601 calendar, ordinal or week date with an optional time and offset, or epoch milliseconds.
      oneOf: [{ type: string }, { type: integer, format: int64 }]
      example: "2030-01-31T09:00:00Z"
    GivenPeriod:
      description: An ISO 8601 period, a form such as "3 MONTH", or milliseconds. From an hour to a hundred years.
      oneOf: [{ type: string }, { type: integer, format: int64 }]
      example: P1M
    Instant:
      type: string
      nullable: true
      pattern: '^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}\+0000$'
      example: "2030-01-31T09:00:00.000+0000"
    NewClient:
      type: object
      required: [externalId]
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { type: string }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/GivenInstant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/GivenInstant" }
        email: { type: string }
        description: { type: string }
    Client:
      type: object
      required: [externalId, name, classifiers, extCreationInstant, extLastModifiedInstant, email, description]
      additionalProperties: false
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { $ref: "#/components/schemas/Text" }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/Instant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/Instant" }
        email: { $ref: "#/components/schemas/Text" }
        description: { $ref: "#/components/schemas/Text" }
    NewPlan:
      type: object
      required: [externalId, name, amount, currency, planInterval]
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { type: string }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/GivenInstant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/GivenInstant" }
        metaDescription: { type: string }
        amount: { $ref: "#/components/schemas/Amount" }
        currency: { type: string, example: USD }
        planInterval: { $ref: "#/components/schemas/GivenPeriod" }
        state: { type: string, enum: [ACTIVE, INACTIVE] }
    Plan:
      type: object
      required: [externalId, name, classifiers, extCreationInstant, extLastModifiedInstant, metaDescription, amount, currency, planInterval, state]
      additionalProperties: false
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { $ref: "#/components/schemas/Text" }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/Instant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/Instant" }
        metaDescription: { $ref: "#/components/schemas/Text" }
        amount: { $ref: "#/components/schemas/Amount" }
        currency: { type: string }
        planInterval: { type: string }
        state: { type: string, enum: [ACTIVE, INACTIVE] }
    NewSubscription:
      type: object
      required: [externalId, clientId, planId, status]
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { type: string }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/GivenInstant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/GivenInstant" }
        clientId: { type: string }
        planId: { type: string }
        amount: { $ref: "#/components/schemas/Amount" }
        subsInterval: { $ref: "#/components/schemas/GivenPeriod" }
        status: { $ref: "#/components/schemas/Status" }
        extActivationDate: { $ref: "#/components/schemas/GivenInstant" }
        extEndDate: { $ref: "#/components/schemas/GivenInstant" }
        canceledAt: { $ref: "#/components/schemas/GivenInstant" }
    Subscription:
      type: object
      required: [externalId, name, classifiers, extCreationInstant, extLastModifiedInstant, clientId, planId, amount, currency, subsInterval, status, extActivationDate, extEndDate, canceledAt]
      additionalProperties: false
      properties:
        externalId: { $ref: "#/components/schemas/ExternalID" }
        name: { $ref: "#/components/schemas/Text" }
        classifiers: { $ref: "#/components/schemas/Classifiers" }
        extCreationInstant: { $ref: "#/components/schemas/Instant" }
        extLastModifiedInstant: { $ref: "#/components/schemas/Instant" }
        clientId: { type: string }
        planId: { type: string }
        amount: { $ref: "#/components/schemas/Amount" }
        currency: { type: string }
        subsInterval: { type: string }
        status: { $ref: "#/components/schemas/Status" }
        extActivationDate: { $ref: "#/components/schemas/Instant" }
        extEndDate: { $ref: "#/components/schemas/Instant" }
        canceledAt: { $ref: "#/components/schemas/Instant" }
    StatusChange:
      type: object
      required: [newStatus, dateOfChange]
      properties:
        newStatus: { $ref: "#/components/schemas/Status" }
        dateOfChange: { $ref: "#/components/schemas/GivenInstant" }
        force: { type: boolean, description: "Allows any transition, and a date before the last change." }
    TermsChange:
      type: object
      required: [dateOfChange]
      properties:
        dateOfChange: { $ref: "#/components/schemas/GivenInstant" }
        planId: { type: string, description: "Brings the plan's amount and interval, unless they are given too." }
        amount: { $ref: "#/components/schemas/Amount" }
        subsInterval: { $ref: "#/components/schemas/GivenPeriod" }
        force: { type: boolean, description: "Allows any transition, and a date before the last change." }
    Change:
      type: object
      required: [dateOfChange, newStatus, planId, amount, subsInterval, force, reportedAt]
      additionalProperties: false
      properties:
        dateOfChange: { $ref: "#/components/schemas/Instant" }
        newStatus: { $ref: "#/components/schemas/Text" }
        planId: { $ref: "#/components/schemas/Text" }
        amount: { type: integer, format: int64, nullable: true }
        subsInterval: { $ref: "#/components/schemas/Text" }
        force: { type: boolean }
        reportedAt: { $ref: "#/components/schemas/Instant" }
    NewRefund:
      type: object
      required: [amount, dateOfChange]
      properties:
        amount: { $ref: "#/components/schemas/Amount" }
        dateOfChange: { $ref: "#/components/schemas/GivenInstant" }
        extId: { oneOf: [{ type: string }, { $ref: "#/components/schemas/ExternalID" }] }
    Refund:
      type: object
      required: [id, amount, originalAmount, currency, subsId, externalId, extId, extCreationInstant, dateOfChange]
      additionalProperties: false
      properties:
        id: { type: integer, format: int64, minimum: 0 }
        amount: { $ref: "#/components/schemas/Amount" }
        originalAmount: { $ref: "#/components/schemas/Amount" }
        currency: { type: string }
        subsId: { $ref: "#/components/schemas/ExternalID" }
        externalId: { type: object, nullable: true, properties: { externalId: { type: string } } }
        extId: { $ref: "#/components/schemas/Text" }
        extCreationInstant: { $ref: "#/components/schemas/Instant" }
        dateOfChange: { $ref: "#/components/schemas/Instant" }
        client: { $ref: "#/components/schemas/Client" }
        subscription: { $ref: "#/components/schemas/Subscription" }
    Import:
      type: object
      required: [added, unchanged, dry_run, ignored_columns]
      additionalProperties: false
      properties:
        added: { type: integer, format: int64, minimum: 0 }
        unchanged: { type: integer, format: int64, minimum: 0 }
        dry_run: { type: boolean }
        ignored_columns: { type: array, items: { type: string } }
    Metrics:
      type: object
      required: [currency, from, to, interval, periods]
      additionalProperties: false
      properties:
        currency: { type: string }
        from: { $ref: "#/components/schemas/Date" }
        to: { $ref: "#/components/schemas/Date" }
        interval: { $ref: "#/components/schemas/Interval" }
        periods: { type: array, items: { $ref: "#/components/schemas/Figures" } }
        group_by: { type: string }
        groups: { type: array, items: { $ref: "#/components/schemas/MetricsGroup" } }
    MetricsGroup:
      type: object
      required: [value, periods]
      additionalProperties: false
      properties:
        value: { $ref: "#/components/schemas/Text" }
        periods: { type: array, items: { $ref: "#/components/schemas/Figures" } }
    Cohorts:
      type: object
      required: [currency, from, to, interval, cohorts]
      additionalProperties: false
      properties:
        currency: { type: string }
        from: { $ref: "#/components/schemas/Date" }
        to: { $ref: "#/components/schemas/Date" }
        interval: { $ref: "#/components/schemas/Interval" }
        cohorts: { type: array, items: { $ref: "#/components/schemas/Cohort" } }
        group_by: { type: string }
        groups: { type: array, items: { $ref: "#/components/schemas/CohortsGroup" } }
    CohortsGroup:
      type: object
      required: [value, cohorts]
      additionalProperties: false
      properties:
        value: { $ref: "#/components/schemas/Text" }
        cohorts: { type: array, items: { $ref: "#/components/schemas/Cohort" } }
    Figures:
      type: object
      required: [start, end, mrr, arr, customers, new, expansion, contraction, churn, reactivation, refunds, customer_churn_rate, gross_mrr_churn_rate, net_mrr_retention, arpa, ltv, opening_mrr, opening_customers, churned_customers]
      additionalProperties: false
      properties:
        start: { $ref: "#/components/schemas/Date" }
        end: { $ref: "#/components/schemas/Date" }
        mrr: { $ref: "#/components/schemas/Amount" }
        arr: { $ref: "#/components/schemas/Amount" }
        customers: { type: integer, format: int64, minimum: 0 }
        new: { $ref: "#/components/schemas/Amount" }
        expansion: { $ref: "#/components/schemas/Amount" }
        contraction: { $ref: "#/components/schemas/Amount" }
        churn: { $ref: "#/components/schemas/Amount" }
        reactivation: { $ref: "#/components/schemas/Amount" }
        refunds: { $ref: "#/components/schemas/Amount" }
        customer_churn_rate: { $ref: "#/components/schemas/Share" }
        gross_mrr_churn_rate: { $ref: "#/components/schemas/Share" }
        net_mrr_retention: { $ref: "#/components/schemas/Share" }
        arpa: { type: integer, format: int64, nullable: true }
        ltv: { type: integer, nullable: true }
        opening_mrr: { $ref: "#/components/schemas/Amount" }
        opening_customers: { type: integer, format: int64, minimum: 0 }
        churned_customers: { type: integer, format: int64, minimum: 0 }
    Cohort:
      type: object
      required: [start, customers, mrr, periods]
      additionalProperties: false
      properties:
        start: { $ref: "#/components/schemas/Date" }
        customers: { type: integer, format: int64, minimum: 0 }
        mrr: { $ref: "#/components/schemas/Amount" }
        periods: { type: array, items: { $ref: "#/components/schemas/Retention" } }
    Retention:
      type: object
      required: [cohort, age, start, end, customers, mrr, customer_retention, mrr_retention]
      additionalProperties: false
      properties:
        cohort: { $ref: "#/components/schemas/Date" }
        age: { type: integer, format: int64, minimum: 0 }
        start: { $ref: "#/components/schemas/Date" }
        end: { $ref: "#/components/schemas/Date" }
        customers: { type: integer, format: int64, minimum: 0 }
        mrr: { $ref: "#/components/schemas/Amount" }
        customer_retention: { $ref: "#/components/schemas/Share" }
        mrr_retention: { $ref: "#/components/schemas/Share" }
    Movement:
      type: object
      required: [start, group, movement, client_id, name, amount, opening_mrr, closing_mrr, currency]
      additionalProperties: false
      properties:
        start: { $ref: "#/components/schemas/Date" }
        group: { $ref: "#/components/schemas/Text" }
        movement: { $ref: "#/components/schemas/MovementKind" }
        client_id: { type: string }
        name: { $ref: "#/components/schemas/Text" }
        amount: { $ref: "#/components/schemas/Amount" }
        opening_mrr: { type: integer, format: int64, nullable: true }
        closing_mrr: { type: integer, format: int64, nullable: true }
        currency: { type: string }
