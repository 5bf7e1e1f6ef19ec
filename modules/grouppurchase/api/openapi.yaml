openapi: 3.0.3
info:
  title: Potluck group purchases
  version: "1.1"
  description: |
    The PayByGroup v1.1 API. Parameters go in the query, a form body or JSON, and every path may end in `.json`.
    An action that the purchase's state does not allow is answered with 405.
security:
  - key: []
paths:
  /api/v1.1/purchases:
    get:
      summary: List the purchases that match every filter, oldest first
      parameters: &filters
        - { name: merchant_id, in: query, schema: { type: string } }
        - { name: inventory_id, in: query, schema: { type: string } }
        - { name: purchase_id, in: query, description: The merchant's id or Potluck's., schema: { type: string } }
        - { name: status, in: query, description: In either spelling., schema: { type: array, items: { type: string } } }
        - { name: created_after, in: query, description: A date or time; inclusive., schema: { type: string } }
        - { name: created_before, in: query, description: A date or time; exclusive., schema: { type: string } }
        - { name: changed_to, in: query, description: Statuses or `expired`., schema: { type: array, items: { type: string } } }
        - { name: changed_after, in: query, description: A date or time; inclusive., schema: { type: string } }
        - { name: changed_before, in: query, description: A date or time; exclusive., schema: { type: string } }
      responses:
        "200":
          description: Every match.
          content:
            application/json:
              schema:
                type: object
                required: [group_purchases]
                properties:
                  group_purchases: { type: array, items: { $ref: "#/components/schemas/Purchase" } }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Start a purchase
      description: Without a price, the pull hook is asked for whatever was left out.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        content:
          application/x-www-form-urlencoded: { schema: { $ref: "#/components/schemas/Draft" } }
          application/json: { schema: { $ref: "#/components/schemas/Draft" } }
      responses: &changed
        "201": { $ref: "#/components/responses/Purchase" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1.1/purchases/{id}:
    parameters: &purchase
      - $ref: "#/components/parameters/ID"
    get:
      summary: Show a purchase
      responses: &shown
        "200": { $ref: "#/components/responses/Purchase" }
        default: { $ref: "#/components/responses/Error" }
    put:
      summary: Edit a purchase
      description: A higher price releases every hold and asks the members to approve again.
      requestBody: { $ref: "#/components/requestBodies/Edit" }
      responses: *shown
    post:
      summary: Edit a purchase, for a client that cannot PUT
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody: { $ref: "#/components/requestBodies/Edit" }
      responses: *changed
  /api/v1.1/purchases/{id}/action:
    parameters: &action
      - $ref: "#/components/parameters/ID"
      - $ref: "#/components/parameters/IdempotencyKey"
    post:
      summary: Take the action that a parameter names
      parameters:
        - name: action
          in: query
          required: true
          schema: { type: string, enum: [commit, collect_funds, cancel, delete, refund, set_unavailable] }
      responses: *changed
  /api/v1.1/purchases/{id}/commit:
    parameters: *action
    post: { summary: Give the organizer's approval and fix the shares, responses: *changed }
  /api/v1.1/purchases/{id}/collect_funds:
    parameters: *action
    post: { summary: Capture the shares and pay the merchant, responses: *changed }
  /api/v1.1/purchases/{id}/cancel:
    parameters: *action
    post: { summary: End a purchase that has nothing captured, responses: *changed }
  /api/v1.1/purchases/{id}/delete:
    parameters: *action
    post: { summary: Remove a purchase that never collected anything, responses: *changed }
  /api/v1.1/purchases/{id}/refund:
    parameters: *action
    post: { summary: Give back all that was captured, responses: *changed }
  /api/v1.1/purchases/{id}/set_unavailable:
    parameters: *action
    post: { summary: Block a purchase until it has substitute inventory, responses: *changed }
  /api/v1.1/purchases/{id}/invitees:
    parameters: *purchase
    get: &invitees
      summary: List a purchase's members
      responses:
        "200":
          description: The members, with the organizer first.
          content:
            application/json:
              schema:
                type: object
                required: [invitees]
                properties:
                  invitees: { type: array, items: { $ref: "#/components/schemas/Invitee" } }
        default: { $ref: "#/components/responses/Error" }
    post:
      summary: Add a member
      description: The first becomes the organizer. An address that is a member already gets a link for the stake now given.
      parameters:
        - $ref: "#/components/parameters/IdempotencyKey"
      requestBody:
        content:
          application/x-www-form-urlencoded: { schema: { $ref: "#/components/schemas/Enrolment" } }
          application/json: { schema: { $ref: "#/components/schemas/Enrolment" } }
      responses:
        "201":
          description: The member, with the link to pay at.
          content:
            application/json:
              schema:
                type: object
                required: [invitee]
                properties:
                  invitee: { $ref: "#/components/schemas/Invitee" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1.1/purchases/{id}/index:
    parameters: *purchase
    get: *invitees
  /api/v1.1/purchases/{id}/transactions:
    parameters: *purchase
    get:
      summary: List a purchase's transactions
      responses: &transactions
        "200": { $ref: "#/components/responses/Transactions" }
        default: { $ref: "#/components/responses/Error" }
  /api/v1.1/transactions:
    get:
      summary: List the transactions of the purchases that match every filter
      parameters: *filters
      responses: *transactions
components:
  securitySchemes:
    key: { type: apiKey, in: query, name: api_key }
  parameters:
    ID: { name: id, in: path, required: true, description: Potluck's id or the merchant's purchase_id., schema: { type: string } }
    IdempotencyKey:
      { name: Idempotency-Key, in: header, description: Makes a retry return the first answer., schema: { type: string, maxLength: 255 } }
  requestBodies:
    Edit:
      content:
        application/x-www-form-urlencoded:
          schema: { $ref: "#/components/schemas/Edit" }
          encoding: { group_purchase: { style: deepObject, explode: true } }
        application/json: { schema: { $ref: "#/components/schemas/Edit" } }
  responses:
    Purchase:
      description: The purchase.
      content:
        application/json:
          schema:
            type: object
            required: [group_purchase]
            properties:
              group_purchase: { $ref: "#/components/schemas/Purchase" }
    Transactions:
      description: The transactions, oldest first.
      content:
        application/json:
          schema:
            type: object
            required: [transactions]
            properties:
              transactions: { type: array, items: { $ref: "#/components/schemas/Transaction" } }
    Error:
      description: Why the request failed.
      content:
        application/json:
          schema:
            type: object
            additionalProperties: false
            required: [user_message, developer_message, more_info, code]
            properties:
              user_message: { type: string }
              developer_message: { type: string }
              more_info: { type: string }
              code: { type: string, example: hold_gone }
              field: { type: string }
  schemas:
    Amount: { type: string, pattern: '^\d+(\.\d+)?$', example: "840.00" }
    AmountIn: { type: string, description: "A decimal, with or without its currency code.", example: 840.00 USD }
    Time: { type: string, format: date-time, description: With the offset of America/Los_Angeles. }
    DeadlineIn: { type: string, description: "A time, or a date that stands for the midnight at its close in America/Los_Angeles." }
    Splitting: { type: string, enum: [even_split, fixed_per_person, specified_per_person] }
    Draft:
      type: object
      required: [purchase_id]
      properties:
        purchase_id: { type: string, maxLength: 200 }
        purchase_name: { type: string, maxLength: 200 }
        purchase_description: { type: string, maxLength: 5000 }
        purchase_cost: { $ref: "#/components/schemas/AmountIn" }
        cost_per_person: { $ref: "#/components/schemas/AmountIn" }
        purchase_currency: { type: string }
        splitting_type: { $ref: "#/components/schemas/Splitting" }
        min_people: { type: integer, minimum: 1, maximum: 500 }
        max_people: { type: integer, minimum: 1, maximum: 500 }
        commit_deadline: { $ref: "#/components/schemas/DeadlineIn" }
        inventory_id: { type: string, maxLength: 200 }
        purchase_image_url: { type: string }
        purchase_link_url: { type: string }
        merchant_org_email: { type: string }
    Edit:
      type: object
      properties:
        group_purchase:
          type: object
          properties:
            name: { type: string, maxLength: 200 }
            purchase_description: { type: string, maxLength: 5000 }
            total_cost: { $ref: "#/components/schemas/AmountIn" }
            cost_per_person: { $ref: "#/components/schemas/AmountIn" }
            purchase_deadline: { $ref: "#/components/schemas/DeadlineIn" }
            trigger_url: { type: string, description: The merchant's page about the purchase. }
            remote_picture_url: { type: string }
            merchant_org_email: { type: string }
            inventory_id: { type: string, description: A new one is substitute inventory. }
            inventory_state: { type: string, description: "`available` says that the same inventory is back." }
    Enrolment:
      type: object
      required: [user_email]
      properties:
        user_email: { type: string }
        number_of_spots: { type: integer, minimum: 1, maximum: 500, default: 1 }
        amount_committed: { $ref: "#/components/schemas/AmountIn" }
    Purchase:
      type: object
      additionalProperties: false
      required:
        [id, purchase_id, status, name, purchase_cost, purchase_currency, splitting_type, splitting_method_type, min_people,
         max_people, num_people, commit_deadline, expired, inventory_state, merchant_id, merchant_name, organizer_url, created_at]
      properties:
        id: { type: string }
        purchase_id: { type: string }
        status:
          type: string
          enum:
            [GP_NOT_CLAIMED, GP_ACTIVE, GP_HAS_INVITEES, GP_ORG_COMMIT, GP_MERCH_COMMIT, GP_FAILED, GP_COLLECTED,
             GP_MERCHANT_PAID, GP_PAYOUT_FAILED, GP_REFUND_REQUESTED, GP_REFUNDED, GP_CANCELED]
        name: { type: string }
        purchase_name: { type: string, description: The same as name. }
        purchase_description: { type: string }
        purchase_link_url: { type: string, nullable: true }
        trigger_url: { type: string, nullable: true, description: The same as purchase_link_url. }
        purchase_image_url: { type: string, nullable: true, description: Where the image was fetched from. }
        picture_url: { type: string, nullable: true, description: The scaled image. }
        picture_error: { type: string, nullable: true, description: Why there is no scaled image. }
        purchase_cost: { $ref: "#/components/schemas/Amount" }
        cost_per_person: { type: string, nullable: true }
        purchase_currency: { type: string }
        splitting_type: { $ref: "#/components/schemas/Splitting" }
        splitting_method_type:
          type: string
          enum: ["GroupPurchases::SimpleSplit", "GroupPurchases::FixedPerPerson", "GroupPurchases::SpecifiedPerPerson"]
        min_people: { type: integer }
        max_people: { type: integer }
        num_people: { type: integer, description: The spots that have a hold. }
        tipped: { type: boolean, description: Whether the holds are enough to commit. }
        commit_deadline: { $ref: "#/components/schemas/Time" }
        expired: { type: boolean }
        inventory_id: { type: string, nullable: true }
        inventory_state: { type: string, enum: [available, unavailable, unknown] }
        merchant_id: { type: string }
        merchant_name: { type: string }
        merchant_org_email: { type: string, nullable: true }
        organizer_url: { type: string, description: Whoever has this link can claim the purchase and act as its organizer. }
        public_url: { type: string, description: Whoever has this link can join. }
        created_at: { $ref: "#/components/schemas/Time" }
    Invitee:
      type: object
      additionalProperties: false
      required: [id, user_id, user_email, role, status, number_of_spots, amount_committed, payment_url]
      properties:
        id: { type: integer, format: int64 }
        user_id: { type: integer, format: int64 }
        user_email: { type: string }
        role: { type: string, enum: [ORGANIZER, INVITEE] }
        status: { type: string, enum: [INVITED, ACCEPTED, WITHDRAWN] }
        number_of_spots: { type: integer }
        amount_committed: { $ref: "#/components/schemas/Amount" }
        hold_expires_at: { type: string, format: date-time, nullable: true }
        payment_url: { type: string, nullable: true, description: Null unless a hold is wanted from the member. }
        member_url: { type: string, description: The member's private page. }
    Transaction:
      type: object
      additionalProperties: false
      required: [id, group_purchase_id, purchase_id, user_id, action, amount, purchase_currency, created_at]
      properties:
        id: { type: integer, format: int64 }
        group_purchase_id: { type: string }
        purchase_id: { type: string }
        user_id: { type: integer, format: int64, description: Whose card it was; for a payout the organizer. }
        action: { type: string, enum: [CAPTURE, REVERSE, PAY_OUT] }
        amount: { $ref: "#/components/schemas/Amount" }
        purchase_currency: { type: string }
        created_at: { $ref: "#/components/schemas/Time" }
