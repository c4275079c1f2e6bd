openapi: 3.0.3
info:
  title: Perennial
  version: '1'
  description: Sell and manage subscriptions, and take their orders.
paths:
  /api/v1/accounts/:
    get:
      operationId: accounts_list
      description: List accounts.
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: number
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: parent
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      tags:
      - accounts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedAccountList'
              examples:
                ACafé:
                  value:
                    results:
                    - id: 1
                      number: C-1042
                      name: Mill Café
                      parent: null
                      group: null
                      may_pay_on_account: false
                      tax_exempt: false
                    next: null
                  summary: A café
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    post:
      operationId: accounts_create
      description: Create an account, for staff to sell to.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - accounts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewAccountRequest'
            examples:
              ACafé:
                value:
                  number: C-1042
                  name: Mill Café
                summary: A café
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Account'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/accounts/{id}/:
    get:
      operationId: accounts_retrieve
      description: Read an account.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - accounts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Account'
              examples:
                ACafé:
                  value:
                    id: 1
                    number: C-1042
                    name: Mill Café
                    parent: null
                    group: null
                    may_pay_on_account: false
                    tax_exempt: false
                  summary: A café
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/checkouts/:
    post:
      operationId: checkouts_create
      description: Place the order, start its subscriptions, and charge what is due
        now.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - checkouts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PurchaseRequest'
            examples:
              AMonthlyDelivery:
                value:
                  storefront: roastery
                  account: A-1
                  lines:
                  - sku: BEANS
                    term: monthly
                    quantity: 2
                  ship_to:
                    name: Receiving
                    address1: 12 Mill St
                    city: Portland
                    country: US
                  stored_payment: 5001
                summary: A monthly delivery
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Checkout'
          description: The order is placed.
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Checkout'
          description: The payment is still open.
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '402':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Nothing was charged, and nothing will be.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/checkouts/{id}/:
    get:
      operationId: checkouts_retrieve
      description: What became of a checkout. While its payment is open, the gateway
        is asked.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - checkouts
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Checkout'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/checkouts/quote/:
    post:
      operationId: checkouts_quote
      description: What a checkout would charge, and what the shopper would agree
        to. It writes nothing.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - checkouts
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CartRequest'
            examples:
              AMonthlyDelivery:
                value:
                  storefront: roastery
                  account: A-1
                  lines:
                  - sku: BEANS
                    term: monthly
                    quantity: 2
                  ship_to:
                    name: Receiving
                    address1: 12 Mill St
                    city: Portland
                    country: US
                summary: A monthly delivery
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Quote'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/events/:
    get:
      operationId: events_list
      description: List events. `updated_since` goes by `recorded_at`.
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: order
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: payment
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      - in: query
        name: subscription
        schema:
          type: string
          format: uuid
      - in: query
        name: type
        schema:
          type: string
          enum:
          - account.erased
          - installment.settled
          - order.placed
          - order.unwritten
          - order.updated
          - payment.alert_dismissed
          - payment.failed
          - payment.in_doubt
          - payment.needs_staff
          - payment.succeeded
          - payment.voided
          - refund.failed
          - refund.requested
          - refund.succeeded
          - subscription.address_changed
          - subscription.amended
          - subscription.auto_renew_changed
          - subscription.cancel_scheduled
          - subscription.cancelled
          - subscription.created
          - subscription.error
          - subscription.expired
          - subscription.imported
          - subscription.ordered_now
          - subscription.past_due
          - subscription.paused
          - subscription.payment_method_changed
          - subscription.price_changed
          - subscription.quantity_changed
          - subscription.recovered
          - subscription.renewed
          - subscription.rescheduled
          - subscription.resumed
          - subscription.retried
          - subscription.skipped
          - subscription.swapped
          - subscription.uncancelled
          - subscription.unskipped
        description: |-
          * `subscription.created` - Subscription started
          * `subscription.imported` - Subscription imported
          * `subscription.past_due` - Payment will be tried again
          * `subscription.error` - Stopped until a problem is fixed
          * `subscription.recovered` - Payment recovered
          * `subscription.retried` - Tried again on request
          * `subscription.renewed` - Renewed
          * `subscription.expired` - Expired
          * `subscription.cancel_scheduled` - Cancellation scheduled
          * `subscription.cancelled` - Cancelled
          * `subscription.uncancelled` - Cancellation undone
          * `subscription.paused` - Paused
          * `subscription.skipped` - Delivery skipped
          * `subscription.unskipped` - Skipped delivery brought back
          * `subscription.rescheduled` - Date changed
          * `subscription.ordered_now` - Next delivery brought forward
          * `subscription.quantity_changed` - Quantity changed
          * `subscription.swapped` - Product or plan swapped
          * `subscription.price_changed` - Price change announced
          * `subscription.amended` - Change took effect
          * `subscription.address_changed` - Address changed
          * `subscription.auto_renew_changed` - Automatic renewal changed
          * `subscription.resumed` - Resumed
          * `subscription.payment_method_changed` - Payment method changed
          * `installment.settled` - Installment settled without a payment
          * `order.placed` - Order placed
          * `order.updated` - Order updated
          * `order.unwritten` - Paid; the order is delayed
          * `payment.succeeded` - Payment settled
          * `payment.failed` - Payment failed
          * `payment.in_doubt` - Payment is being checked
          * `payment.voided` - Payment withdrawn
          * `payment.needs_staff` - Payment is being looked into
          * `payment.alert_dismissed` - Payment was looked into
          * `refund.requested` - Refund requested
          * `refund.succeeded` - Refunded
          * `refund.failed` - Refund failed
          * `account.erased` - Personal data erased
      - name: updated_since
        in: query
        required: false
        description: Only rows changed at or after this time, in the order of their
          changes.
        schema:
          type: string
          format: date-time
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedEventList'
              examples:
                Shipped:
                  value:
                    results:
                    - id: 31
                      type: order.updated
                      storefront: shop
                      occurred_at: '2027-03-01T12:00:00Z'
                      recorded_at: '2027-03-01T12:00:00Z'
                      actor: 2
                      subscription: null
                      order: 7
                      payment: null
                      data:
                        old:
                          status: submitted
                        new:
                          status: shipped
                    next: null
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/events/{id}/:
    get:
      operationId: events_retrieve
      description: Read an event.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - events
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Event'
              examples:
                Shipped:
                  value:
                    id: 31
                    type: order.updated
                    storefront: shop
                    occurred_at: '2027-03-01T12:00:00Z'
                    recorded_at: '2027-03-01T12:00:00Z'
                    actor: 2
                    subscription: null
                    order: 7
                    payment: null
                    data:
                      old:
                        status: submitted
                      new:
                        status: shipped
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/orders/:
    get:
      operationId: orders_list
      description: List orders, with their lines and addresses.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: Its number or its id. Refused if that names two accounts.
      - in: query
        name: account_id
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: query
        name: account_number
        schema:
          type: string
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: number
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: recurring
        schema:
          type: boolean
      - in: query
        name: status
        schema:
          type: string
          enum:
          - cancelled
          - delivered
          - pending
          - shipped
          - submitted
          - void
        description: |-
          * `pending` - Waiting for payment
          * `void` - Not paid
          * `submitted` - Submitted
          * `shipped` - Shipped
          * `delivered` - Delivered
          * `cancelled` - Cancelled
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      - name: updated_since
        in: query
        required: false
        description: Only rows changed at or after this time, in the order of their
          changes.
        schema:
          type: string
          format: date-time
      tags:
      - orders
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedOrderList'
              examples:
                ARecurringOrder:
                  value:
                    results:
                    - id: 7
                      number: '100007'
                      storefront: shop
                      account: 1
                      status: submitted
                      order_date: '2027-03-01'
                      recurring: true
                      subtotal:
                        amount: '8.20'
                        currency: USD
                      shipping:
                        amount: '0.00'
                        currency: USD
                      tax:
                        amount: '0.00'
                        currency: USD
                      adjustment:
                        amount: '0.00'
                        currency: USD
                      total:
                        amount: '8.20'
                        currency: USD
                      ship_to:
                        name: Receiving
                        address1: 12 Mill St
                        city: Portland
                        country: US
                      bill_to:
                        name: Receiving
                        address1: 12 Mill St
                        city: Portland
                        country: US
                      lines:
                      - id: 9
                        line_type: major
                        parent: null
                        sku: BEANS
                        name: Espresso beans
                        quantity: 1
                        unit_price:
                          amount: '8.20'
                          currency: USD
                        subtotal:
                          amount: '8.20'
                          currency: USD
                        ships: true
                        subscription: 7c9e6679-7425-40de-944b-e07fc1f90ae7
                        cycle: 2
                        due_date: '2027-03-01'
                      locale: en
                      note: ''
                      tracking: ''
                      updated_at: '2027-03-01T12:00:00Z'
                    next: null
                  summary: A recurring order
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/orders/{id}/:
    get:
      operationId: orders_retrieve
      description: Read an order.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - orders
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
              examples:
                ARecurringOrder:
                  value:
                    id: 7
                    number: '100007'
                    storefront: shop
                    account: 1
                    status: submitted
                    order_date: '2027-03-01'
                    recurring: true
                    subtotal:
                      amount: '8.20'
                      currency: USD
                    shipping:
                      amount: '0.00'
                      currency: USD
                    tax:
                      amount: '0.00'
                      currency: USD
                    adjustment:
                      amount: '0.00'
                      currency: USD
                    total:
                      amount: '8.20'
                      currency: USD
                    ship_to:
                      name: Receiving
                      address1: 12 Mill St
                      city: Portland
                      country: US
                    bill_to:
                      name: Receiving
                      address1: 12 Mill St
                      city: Portland
                      country: US
                    lines:
                    - id: 9
                      line_type: major
                      parent: null
                      sku: BEANS
                      name: Espresso beans
                      quantity: 1
                      unit_price:
                        amount: '8.20'
                        currency: USD
                      subtotal:
                        amount: '8.20'
                        currency: USD
                      ships: true
                      subscription: 7c9e6679-7425-40de-944b-e07fc1f90ae7
                      cycle: 2
                      due_date: '2027-03-01'
                    locale: en
                    note: ''
                    tracking: ''
                    updated_at: '2027-03-01T12:00:00Z'
                  summary: A recurring order
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    patch:
      operationId: orders_partial_update
      description: Report an order shipped, delivered or cancelled. Cancelling refunds
        nothing.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - orders
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedOrderUpdateRequest'
            examples:
              Shipped:
                value:
                  status: shipped
                  tracking: 1Z999AA1
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Order'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/payments/:
    get:
      operationId: payments_list
      description: List charges and refunds, failed ones included.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: Its number or its id. Refused if that names two accounts.
      - in: query
        name: account_id
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: query
        name: account_number
        schema:
          type: string
      - in: query
        name: charge
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: kind
        schema:
          type: string
          enum:
          - charge
          - refund
        description: |-
          * `charge` - Charge
          * `refund` - Refund
      - in: query
        name: order
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: status
        schema:
          type: string
          enum:
          - action_required
          - awaiting_shopper
          - declined
          - on_account
          - open
          - pending
          - succeeded
          - unavailable
          - unknown
          - voided
        description: |-
          * `open` - In progress
          * `unknown` - In doubt
          * `pending` - Pending
          * `unavailable` - Not sent yet
          * `awaiting_shopper` - Waiting for the shopper
          * `succeeded` - Paid
          * `on_account` - On account
          * `declined` - Declined
          * `action_required` - Needs the cardholder
          * `voided` - Voided
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      - name: updated_since
        in: query
        required: false
        description: Only rows changed at or after this time, in the order of their
          changes.
        schema:
          type: string
          format: date-time
      tags:
      - payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedPaymentList'
              examples:
                ACharge:
                  value:
                    results:
                    - id: 5
                      storefront: shop
                      account: 1
                      order: 7
                      kind: charge
                      charge: null
                      status: succeeded
                      date: '2027-03-01'
                      amount:
                        amount: '8.20'
                        currency: USD
                      refunded:
                        amount: '0.00'
                        currency: USD
                      payment_type: stripe
                      stored_payment: 1
                      processor_reference: pi_123
                      created_at: '2027-03-01T12:00:00Z'
                      closed_at: '2027-03-01T12:00:00Z'
                      updated_at: '2027-03-01T12:00:00Z'
                    next: null
                  summary: A charge
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/payments/{id}/:
    get:
      operationId: payments_retrieve
      description: Read a charge or a refund.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Payment'
              examples:
                ACharge:
                  value:
                    id: 5
                    storefront: shop
                    account: 1
                    order: 7
                    kind: charge
                    charge: null
                    status: succeeded
                    date: '2027-03-01'
                    amount:
                      amount: '8.20'
                      currency: USD
                    refunded:
                      amount: '0.00'
                      currency: USD
                    payment_type: stripe
                    stored_payment: 1
                    processor_reference: pi_123
                    created_at: '2027-03-01T12:00:00Z'
                    closed_at: '2027-03-01T12:00:00Z'
                    updated_at: '2027-03-01T12:00:00Z'
                  summary: A charge
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/payments/{id}/refund/:
    post:
      operationId: payments_refund_create
      description: 'Refund a charge. The answer is the refund: its `status` says whether
        money moved.'
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - payments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RefundRequest'
            examples:
              APart:
                value:
                  amount:
                    amount: '4.10'
                    currency: USD
                  reason: Torn bag
                summary: A part
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Payment'
              examples:
                ARefund:
                  value:
                    id: 6
                    storefront: shop
                    account: 1
                    order: 7
                    kind: refund
                    charge: 5
                    status: succeeded
                    date: '2027-03-01'
                    amount:
                      amount: '8.20'
                      currency: USD
                    refunded:
                      amount: '0.00'
                      currency: USD
                    payment_type: stripe
                    stored_payment: 1
                    processor_reference: re_123
                    created_at: '2027-03-01T12:00:00Z'
                    closed_at: '2027-03-01T12:00:00Z'
                    updated_at: '2027-03-01T12:00:00Z'
                  summary: A refund
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/runs/:
    get:
      operationId: runs_list
      description: List runs, with their figures.
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: status
        schema:
          type: string
          enum:
          - failed
          - finished
          - running
        description: |-
          * `running` - Running
          * `finished` - Finished
          * `failed` - Failed
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedRunList'
              examples:
                AFinishedRun:
                  value:
                    results:
                    - id: 12
                      storefront: shop
                      as_of: '2027-03-01T12:00:00Z'
                      stage: ''
                      status: finished
                      started_at: '2027-03-01T12:00:00Z'
                      finished_at: '2027-03-01T12:00:00Z'
                      figures:
                        cycles: 1
                        orders: 1
                        charges: 1
                        paid:
                          USD: '8.20'
                      failure: ''
                    next: null
                  summary: A finished run
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/runs/{id}/:
    get:
      operationId: runs_retrieve
      description: Read a run.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - runs
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Run'
              examples:
                AFinishedRun:
                  value:
                    id: 12
                    storefront: shop
                    as_of: '2027-03-01T12:00:00Z'
                    stage: ''
                    status: finished
                    started_at: '2027-03-01T12:00:00Z'
                    finished_at: '2027-03-01T12:00:00Z'
                    figures:
                      cycles: 1
                      orders: 1
                      charges: 1
                      paid:
                        USD: '8.20'
                    failure: ''
                  summary: A finished run
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/stored-payments/:
    get:
      operationId: stored_payments_list
      description: List payment methods, removed ones included.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: Its number or its id. Refused if that names two accounts.
      - in: query
        name: account_id
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: query
        name: account_number
        schema:
          type: string
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: enabled
        schema:
          type: boolean
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      tags:
      - stored-payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedStoredPaymentList'
              examples:
                ACard:
                  value:
                    results:
                    - id: 1
                      storefront: shop
                      account: 1
                      payment_type: stripe
                      display_name: Visa 4242
                      expiry_month: 8
                      expiry_year: 2030
                      end_date: null
                      is_default: true
                      enabled: true
                      hard_declined: false
                    next: null
                  summary: A card
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    post:
      operationId: stored_payments_create
      description: Add a purchase order or a gateway's token. Only staff may add a
        real gateway's.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - stored-payments
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewStoredPaymentRequest'
            examples:
              ATestCard:
                value:
                  storefront: shop
                  account: 1
                  payment_type: sandbox
                  token: ok
                summary: A test card
              APurchaseOrder:
                value:
                  storefront: shop
                  account: 1
                  payment_type: po
                  token: PO-1042
                summary: A purchase order
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StoredPayment'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/stored-payments/{id}/:
    get:
      operationId: stored_payments_retrieve
      description: Read a payment method.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - stored-payments
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StoredPayment'
              examples:
                ACard:
                  value:
                    id: 1
                    storefront: shop
                    account: 1
                    payment_type: stripe
                    display_name: Visa 4242
                    expiry_month: 8
                    expiry_year: 2030
                    end_date: null
                    is_default: true
                    enabled: true
                    hard_declined: false
                  summary: A card
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    delete:
      operationId: stored_payments_destroy
      description: Remove a payment method. Subscriptions that use it fail until they
        get another.
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - stored-payments
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/storefronts/{slug}/products/:
    get:
      operationId: products_list
      description: The products on sale, in the language of `Accept-Language`.
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
        description: The number or id of the account to price for. By default, a shopper's
          only one.
      - in: query
        name: account_id
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
      - in: query
        name: account_number
        schema:
          type: string
          minLength: 1
      - in: query
        name: currency
        schema:
          type: string
          minLength: 1
        description: By default, the storefront's.
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedProductOnSaleList'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/storefronts/{slug}/products/{sku}/:
    get:
      operationId: products_retrieve
      description: One product, with the ways to buy it.
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
        description: The number or id of the account to price for. By default, a shopper's
          only one.
      - in: query
        name: account_id
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
      - in: query
        name: account_number
        schema:
          type: string
          minLength: 1
      - in: query
        name: currency
        schema:
          type: string
          minLength: 1
        description: By default, the storefront's.
      - in: path
        name: sku
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ProductOnSale'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/storefronts/{slug}/products/{sku}/subscription-options/:
    get:
      operationId: products_subscription_options
      description: The product's terms, and then its one-time purchase.
      parameters:
      - in: query
        name: account
        schema:
          type: string
          minLength: 1
        description: The number or id of the account to price for. By default, a shopper's
          only one.
      - in: query
        name: account_id
        schema:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
      - in: query
        name: account_number
        schema:
          type: string
          minLength: 1
      - in: query
        name: currency
        schema:
          type: string
          minLength: 1
        description: By default, the storefront's.
      - in: path
        name: sku
        schema:
          type: string
        required: true
      - in: path
        name: slug
        schema:
          type: string
        required: true
      tags:
      - products
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OptionList'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/:
    get:
      operationId: subscriptions_list
      description: The latest generation of each subscription.
      parameters:
      - in: query
        name: account
        schema:
          type: string
        description: Its number or its id. Refused if that names two accounts.
      - in: query
        name: account_id
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: query
        name: account_number
        schema:
          type: string
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: reference
        schema:
          type: string
      - in: query
        name: status
        schema:
          type: array
          items:
            type: string
            enum:
            - active
            - cancelled
            - error
            - expired
            - past_due
            - paused
            - pending
            - renewed
        description: |-
          * `pending` - Pending
          * `active` - Active
          * `paused` - Paused
          * `past_due` - Past due
          * `error` - Needs attention
          * `cancelled` - Cancelled
          * `expired` - Expired
          * `renewed` - Renewed
        explode: true
        style: form
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      - name: updated_since
        in: query
        required: false
        description: Only rows changed at or after this time, in the order of their
          changes.
        schema:
          type: string
          format: date-time
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedSubscriptionList'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    post:
      operationId: subscriptions_create
      description: |-
        For staff: add what an outside checkout sold. Nothing is charged or shipped at once.

        It is checked like an imported row, and an unknown account number or SKU is created.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SoldElsewhereRequest'
            examples:
              ItsFirstMonthIsPaid:
                value:
                  storefront: roastery
                  reference: WEB-1001
                  account: A-1
                  sku: BEANS
                  unit_price:
                    amount: '18.50'
                    currency: USD
                  start_date: '2027-01-31'
                  next_order_date: '2027-02-28'
                  order_every: 1 month
                  installment_every: with order
                  payment_type: sandbox
                  payment_token: ok
                  ship_to:
                    name: Receiving
                    address1: 12 Mill St
                    city: Portland
                    country: US
                summary: Its first month is paid
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AddedSubscription'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/:
    get:
      operationId: subscriptions_retrieve
      description: The live generation, with its orders, installments and payments.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    patch:
      operationId: subscriptions_partial_update
      description: Make every change that is named, or none.
      parameters:
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedSubscriptionUpdateRequest'
            examples:
              ThreeAtATime:
                value:
                  quantity: 3
                summary: Three at a time
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/cancel/:
    post:
      operationId: subscriptions_cancel_create
      description: Cancel at the end of what has been paid for, or at once.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/CancelRequest'
            examples:
              MovingAway:
                value:
                  when: period_end
                  reason: Moving
                summary: Moving away
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/events/:
    get:
      operationId: subscriptions_events_list
      description: Its history across renewals, with its orders and payments, oldest
        first.
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - name: updated_since
        in: query
        required: false
        description: Only rows changed at or after this time, in the order of their
          changes.
        schema:
          type: string
          format: date-time
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedTimelineEventList'
              examples:
                Shipped:
                  value:
                    results:
                    - id: 31
                      type: order.updated
                      storefront: shop
                      occurred_at: '2027-03-01T12:00:00Z'
                      recorded_at: '2027-03-01T12:00:00Z'
                      actor: 2
                      subscription: null
                      order: 7
                      payment: null
                      data:
                        old:
                          status: submitted
                        new:
                          status: shipped
                    next: null
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/order-now/:
    post:
      operationId: subscriptions_order_now_create
      description: Serve the next delivery today. A decline shows in `status` and
        `failure_code`.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeliveryRequest'
            examples:
              April's:
                value:
                  date: '2027-04-01'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/pause/:
    post:
      operationId: subscriptions_pause_create
      description: Stop deliveries at once, and installments once nothing is owed.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PauseRequest'
            examples:
              UntilJune:
                value:
                  until: '2027-06-01'
                summary: Until June
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/reschedule/:
    post:
      operationId: subscriptions_reschedule_create
      description: Move the next delivery, and count from there.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RescheduleRequest'
            examples:
              OnTheTenth:
                value:
                  date: '2027-04-10'
                summary: On the tenth
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/resume/:
    post:
      operationId: subscriptions_resume_create
      description: Go on from today. Nothing is billed for the gap.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/retry/:
    post:
      operationId: subscriptions_retry_create
      description: |-
        Collect what is overdue now. Staff can also retry a method that was refused for good.

        `status` and `failure_code` say how it went.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/RetryRequest'
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/RetriedSubscription'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/skip/:
    post:
      operationId: subscriptions_skip_create
      description: Skip the next delivery.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SkipRequest'
            examples:
              April's:
                value:
                  date: '2027-04-01'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/swap/:
    post:
      operationId: subscriptions_swap_create
      description: Change to another product or term, at today's price.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/SwapRequest'
            examples:
              ToAnotherProduct:
                value:
                  sku: TEA
                summary: To another product
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/uncancel/:
    post:
      operationId: subscriptions_uncancel_create
      description: Undo a cancellation that has not yet ended it.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/unskip/:
    post:
      operationId: subscriptions_unskip_create
      description: Have a skipped delivery after all.
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/DeliveryRequest'
            examples:
              April's:
                value:
                  date: '2027-04-01'
        required: true
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SubscriptionDetail'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/subscriptions/{id}/upcoming/:
    get:
      operationId: subscriptions_upcoming_retrieve
      description: The next deliveries and charges, through renewals, if every payment
        succeeds.
      parameters:
      - in: query
        name: count
        schema:
          type: integer
          maximum: 100
          minimum: 1
          default: 12
      - in: path
        name: id
        schema:
          type: string
          format: uuid
        required: true
      tags:
      - subscriptions
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/CycleList'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/webhook-endpoints/:
    get:
      operationId: webhook_endpoints_list
      summary: List webhook endpoints
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: storefront
        schema:
          type: string
        description: Its slug.
      tags:
      - webhook-endpoints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWebhookEndpointList'
              examples:
                AWarehouse:
                  value:
                    results:
                    - id: 1
                      storefront: eu
                      url: https://erp.example.com/hooks
                      description: Warehouse
                      event_types:
                      - order.placed
                      enabled: true
                      disabled_reason: ''
                      failing_since: null
                      created_at: '2027-03-01T09:00:00Z'
                    next: null
                  summary: A warehouse
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    post:
      operationId: webhook_endpoints_create
      description: It hears of what happens from now on. Only this answer has its
        signing secret.
      summary: Add a webhook endpoint
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      tags:
      - webhook-endpoints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/NewWebhookEndpointRequest'
            examples:
              AWarehouse:
                value:
                  storefront: eu
                  url: https://erp.example.com/hooks
                  description: Warehouse
                  event_types:
                  - order.placed
                summary: A warehouse
        required: true
      security:
      - token: []
      responses:
        '201':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NewWebhookEndpoint'
              examples:
                Added:
                  value:
                    id: 1
                    storefront: eu
                    url: https://erp.example.com/hooks
                    description: Warehouse
                    event_types:
                    - order.placed
                    enabled: true
                    disabled_reason: ''
                    failing_since: null
                    created_at: '2027-03-01T09:00:00Z'
                    secret: whsec_…
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/webhook-endpoints/{id}/:
    get:
      operationId: webhook_endpoints_retrieve
      description: Checks the token and the limits, and honours `Idempotency-Key`,
        before a handler runs.
      summary: Read a webhook endpoint
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - webhook-endpoints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookEndpoint'
              examples:
                AWarehouse:
                  value:
                    id: 1
                    storefront: eu
                    url: https://erp.example.com/hooks
                    description: Warehouse
                    event_types:
                    - order.placed
                    enabled: true
                    disabled_reason: ''
                    failing_since: null
                    created_at: '2027-03-01T09:00:00Z'
                  summary: A warehouse
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    patch:
      operationId: webhook_endpoints_partial_update
      description: Switching it on, or a new `url`, sends what was waiting.
      summary: Change a webhook endpoint
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - webhook-endpoints
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/PatchedWebhookEndpointRequest'
            examples:
              SwitchItOff:
                value:
                  enabled: false
                summary: Switch it off
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookEndpoint'
              examples:
                AWarehouse:
                  value:
                    id: 1
                    storefront: eu
                    url: https://erp.example.com/hooks
                    description: Warehouse
                    event_types:
                    - order.placed
                    enabled: true
                    disabled_reason: ''
                    failing_since: null
                    created_at: '2027-03-01T09:00:00Z'
                  summary: A warehouse
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
    delete:
      operationId: webhook_endpoints_destroy
      description: With its deliveries. To keep their log, switch it off instead.
      summary: Delete a webhook endpoint
      parameters:
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - webhook-endpoints
      security:
      - token: []
      responses:
        '204':
          description: No response body
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/webhook-endpoints/{id}/deliveries/:
    get:
      operationId: webhook_endpoints_deliveries_list
      summary: List an endpoint's deliveries, with their attempts
      parameters:
      - name: cursor
        in: query
        required: false
        description: As found in `next`.
        schema:
          type: string
      - in: query
        name: event
        schema:
          type: integer
          minimum: 1
          maximum: 9223372036854775807
      - in: path
        name: id
        schema:
          type: integer
        required: true
      - name: page_size
        in: query
        required: false
        description: Rows per page.
        schema:
          type: integer
          minimum: 1
          maximum: 200
          default: 50
      - in: query
        name: status
        schema:
          type: string
          enum:
          - delivered
          - failed
          - waiting
        description: |-
          * `waiting` - Waiting
          * `delivered` - Delivered
          * `failed` - Failed
      tags:
      - webhook-endpoints
      security:
      - token: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PaginatedWebhookDeliveryList'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
  /api/v1/webhook-endpoints/{id}/deliveries/{delivery}/resend/:
    post:
      operationId: webhook_endpoints_deliveries_resend_create
      description: Queues it again, with the same id and body. While the endpoint
        is off, this is a 409.
      summary: Resend a delivery
      parameters:
      - in: header
        name: Idempotency-Key
        schema:
          type: string
          pattern: ^[!-~]([ -~]{0,253}[!-~])?$
        description: A repeat under the same key gets the first answer, and does not
          act again.
      - in: path
        name: delivery
        schema:
          type: integer
        required: true
      - in: path
        name: id
        schema:
          type: integer
        required: true
      tags:
      - webhook-endpoints
      security:
      - token: []
      responses:
        '202':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/WebhookDelivery'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Bad input. `details` names the fields.
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token is missing, unknown, expired or revoked.
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The token or its user may not do this.
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: There is no such thing, or the user may not see it.
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The present state forbids this. `code` says why.
        '411':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body came in chunks, without a `Content-Length`.
        '413':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is too large.
        '415':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: The body is not `application/json`.
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: Too many requests. Wait for `Retry-After` seconds.
components:
  schemas:
    Account:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
          maxLength: 254
        name:
          type: string
          maxLength: 200
        parent:
          type: integer
          nullable: true
        group:
          type: integer
          nullable: true
        may_pay_on_account:
          type: boolean
          description: May order by purchase order, or with no payment method.
        tax_exempt:
          type: boolean
      required:
      - id
      - name
      - number
    AccountSummary:
      type: object
      properties:
        id:
          type: integer
        number:
          type: string
        name:
          type: string
        group:
          type: integer
          nullable: true
      required:
      - group
      - id
      - name
      - number
    AddedSubscription:
      type: object
      properties:
        order_frequency:
          type: integer
          nullable: true
        order_frequency_uom:
          type: string
          description: '`day`, `week`, `month`, `year` or blank.'
        order_count:
          type: integer
          nullable: true
          description: Null for open-ended.
        installment_frequency:
          type: integer
          nullable: true
        installment_frequency_uom:
          type: string
        installment_count:
          type: integer
          nullable: true
        ignore_installment_frequency:
          type: boolean
          description: Each delivery is charged as it ships.
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        id:
          type: string
          format: uuid
          description: Of this generation. An earlier one's leads to the live one.
        reference:
          type: string
          description: Stays the same across renewals.
        generation:
          type: integer
        storefront:
          type: string
        account:
          type: integer
        account_details:
          $ref: '#/components/schemas/AccountSummary'
        status:
          $ref: '#/components/schemas/SubscriptionStatus'
        term:
          type: string
          nullable: true
          description: Its code.
        display_name:
          type: string
        product:
          type: integer
        product_details:
          $ref: '#/components/schemas/Product'
        sku:
          type: string
        quantity:
          type: integer
        currency:
          type: string
        recurring_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit.
        recurring_subtotal:
          $ref: '#/components/schemas/Money'
        current_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, for the next installment.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/Phase'
          description: Price phases, in sequence.
        start_date:
          type: string
          format: date
        trial_end:
          type: string
          format: date
          nullable: true
        term_end:
          type: string
          format: date
          nullable: true
        expires_on:
          type: string
          format: date
          nullable: true
          description: An imported end date, which no pause or skip moves.
        order_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        order_next_date:
          type: string
          format: date
          nullable: true
        order_last_date:
          type: string
          format: date
          nullable: true
        orders_delivered:
          type: integer
        order_count_remaining:
          type: integer
          nullable: true
        installment_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        installment_next_date:
          type: string
          format: date
          nullable: true
        installment_last_date:
          type: string
          format: date
          nullable: true
        installments_settled:
          type: integer
        installment_count_remaining:
          type: integer
          nullable: true
        skipped_dates:
          type: array
          items:
            type: string
            format: date
        paused_on:
          type: string
          format: date
          nullable: true
        paused_until:
          type: string
          format: date
          nullable: true
        cancel_on:
          type: string
          format: date
          nullable: true
        ended_on:
          type: string
          format: date
          nullable: true
        retry_date:
          type: string
          format: date
          nullable: true
        failure_code:
          type: string
          description: Why it is past due or in error; otherwise blank.
        failure:
          type: string
          description: The same, in a shopper's words.
        pending:
          allOf:
          - $ref: '#/components/schemas/PendingChanges'
          description: What waits for the balance, or for its date.
        ship_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        stored_payment:
          type: integer
          nullable: true
        stored_payment_details:
          allOf:
          - $ref: '#/components/schemas/StoredPaymentSummary'
          nullable: true
        can_change:
          type: boolean
        can_cancel:
          type: boolean
        updated_at:
          type: string
          format: date-time
        orders:
          type: array
          items:
            $ref: '#/components/schemas/OrderSummary'
          description: Across renewals, newest first.
        installments:
          type: array
          items:
            $ref: '#/components/schemas/Installment'
        payments:
          type: array
          items:
            $ref: '#/components/schemas/PaymentSummary'
        warnings:
          type: array
          items:
            type: string
          description: What will stop its first cycle.
      required:
      - account
      - account_details
      - allow_pause
      - allow_skip
      - auto_renew
      - bill_to
      - can_cancel
      - can_change
      - cancel_on
      - currency
      - current_price
      - display_name
      - ended_on
      - expires_on
      - failure
      - failure_code
      - generation
      - id
      - ignore_installment_frequency
      - installment_count
      - installment_count_remaining
      - installment_frequency
      - installment_frequency_uom
      - installment_last_date
      - installment_next_date
      - installment_status
      - installments
      - installments_settled
      - minimum_installments
      - modifiers
      - order_count
      - order_count_remaining
      - order_frequency
      - order_frequency_uom
      - order_last_date
      - order_next_date
      - order_status
      - orders
      - orders_delivered
      - paused_on
      - paused_until
      - payments
      - pending
      - product
      - product_details
      - quantity
      - recurring_price
      - recurring_subtotal
      - reference
      - retry_date
      - ship_to
      - skipped_dates
      - sku
      - start_date
      - status
      - stored_payment
      - stored_payment_details
      - storefront
      - term
      - term_end
      - timing
      - trial_end
      - updated_at
      - warnings
    Address:
      type: object
      description: An address. To receive goods it needs `address1`, `city` and `country`.
      properties:
        name:
          type: string
          maxLength: 200
        first_name:
          type: string
          maxLength: 100
        middle_name:
          type: string
          maxLength: 100
        last_name:
          type: string
          maxLength: 100
        company:
          type: string
          maxLength: 200
        address1:
          type: string
          title: Street
          maxLength: 200
        address2:
          type: string
          title: Second line
          maxLength: 200
        address3:
          type: string
          title: Third line
          maxLength: 200
        city:
          type: string
          maxLength: 100
        state:
          type: string
          title: State or region
          maxLength: 100
        postal_code:
          type: string
          maxLength: 32
        country:
          type: string
          maxLength: 2
        email:
          oneOf:
          - type: string
            format: email
            maxLength: 254
          - type: string
            maxLength: 0
        daytime_phone:
          type: string
          title: Phone
          maxLength: 50
        home_phone:
          type: string
          maxLength: 50
        mail_stop:
          type: string
          maxLength: 50
        partner_id:
          type: string
          maxLength: 100
        shipping_comments:
          type: string
          maxLength: 500
    AddressRequest:
      type: object
      description: An address. To receive goods it needs `address1`, `city` and `country`.
      properties:
        name:
          type: string
          maxLength: 200
        first_name:
          type: string
          maxLength: 100
        middle_name:
          type: string
          maxLength: 100
        last_name:
          type: string
          maxLength: 100
        company:
          type: string
          maxLength: 200
        address1:
          type: string
          title: Street
          maxLength: 200
        address2:
          type: string
          title: Second line
          maxLength: 200
        address3:
          type: string
          title: Third line
          maxLength: 200
        city:
          type: string
          maxLength: 100
        state:
          type: string
          title: State or region
          maxLength: 100
        postal_code:
          type: string
          maxLength: 32
        country:
          type: string
          maxLength: 2
        email:
          oneOf:
          - type: string
            format: email
            maxLength: 254
          - type: string
            maxLength: 0
        daytime_phone:
          type: string
          title: Phone
          maxLength: 50
        home_phone:
          type: string
          maxLength: 50
        mail_stop:
          type: string
          maxLength: 50
        partner_id:
          type: string
          maxLength: 100
        shipping_comments:
          type: string
          maxLength: 500
    CancelRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
        when:
          allOf:
          - $ref: '#/components/schemas/WhenEnum'
          default: period_end
        reason:
          type: string
          default: ''
          maxLength: 500
    CartRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        storefront:
          type: string
          minLength: 1
          description: Its slug.
          maxLength: 50
        account:
          description: Its number as text, or its id as an integer.
          oneOf:
          - type: string
            minLength: 1
          - type: integer
            minimum: 1
        currency:
          type: string
          minLength: 1
          description: By default, the storefront's.
          maxLength: 3
        lines:
          type: array
          items:
            $ref: '#/components/schemas/LineRequest'
          maxItems: 200
          minItems: 1
        ship_to:
          $ref: '#/components/schemas/AddressRequest'
        bill_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          description: By default, `ship_to`.
        stored_payment:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
          nullable: true
          description: Null pays on account.
      required:
      - lines
      - storefront
    Checkout:
      type: object
      properties:
        id:
          type: integer
          description: The same as its order's.
        status:
          $ref: '#/components/schemas/CheckoutStatus'
        action_url:
          type: string
          nullable: true
          description: The gateway's page, if it is awaited.
        order:
          type: integer
        order_details:
          $ref: '#/components/schemas/OrderSummary'
        payment:
          type: integer
          nullable: true
          description: Null if nothing was due.
        payment_details:
          allOf:
          - $ref: '#/components/schemas/PaymentSummary'
          nullable: true
        subscriptions:
          type: array
          items:
            $ref: '#/components/schemas/Subscription'
      required:
      - action_url
      - id
      - order
      - order_details
      - payment
      - payment_details
      - status
      - subscriptions
    CheckoutStatus:
      enum:
      - completed
      - processing
      - awaiting_shopper
      - failed
      type: string
      description: |-
        * `completed` - The order is placed.
        * `processing` - The payment is open. Do not send the cart again.
        * `awaiting_shopper` - Send the shopper to `action_url`.
        * `failed` - Nothing was charged, and nothing will be.
    Cycle:
      type: object
      properties:
        subtotal:
          $ref: '#/components/schemas/Money'
        shipping:
          $ref: '#/components/schemas/Money'
        tax:
          $ref: '#/components/schemas/Money'
        adjustment:
          $ref: '#/components/schemas/Money'
        total:
          $ref: '#/components/schemas/Money'
        date:
          type: string
          format: date
          description: The day on which it is served.
        generation:
          type: integer
        delivery:
          type: integer
          nullable: true
          description: Its number, if goods ship.
        installment:
          type: integer
          nullable: true
          description: Its number, if one is charged.
        sku:
          type: string
        quantity:
          type: integer
        unit_price:
          $ref: '#/components/schemas/Money'
        merged_total:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Of the whole order or charge that it is part of.
      required:
      - adjustment
      - date
      - delivery
      - generation
      - installment
      - merged_total
      - quantity
      - shipping
      - sku
      - subtotal
      - tax
      - total
      - unit_price
    CycleList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Cycle'
        next:
          type: string
          nullable: true
          description: Always null.
      required:
      - next
      - results
    DeliveryRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        date:
          type: string
          format: date
          description: The delivery's date, so that asking twice does it once.
      required:
      - date
    Error:
      type: object
      properties:
        error:
          $ref: '#/components/schemas/ErrorDetail'
      required:
      - error
    ErrorDetail:
      type: object
      properties:
        code:
          type: string
          description: Stable, for programs.
        message:
          type: string
          description: For people. Its wording may change.
        details:
          type: array
          items:
            $ref: '#/components/schemas/FieldError'
          description: Empty unless the status is 400.
      required:
      - code
      - details
      - message
    Event:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        type:
          $ref: '#/components/schemas/EventType'
        storefront:
          type: string
        occurred_at:
          type: string
          format: date-time
        recorded_at:
          type: string
          format: date-time
          readOnly: true
          description: On the wall clock.
        actor:
          type: integer
          nullable: true
          description: Blank when Perennial itself acted.
        subscription:
          type: string
          format: uuid
          nullable: true
        order:
          type: integer
          nullable: true
        payment:
          type: integer
          nullable: true
        data:
          description: Details; a change has its values under “old” and “new”.
      required:
      - id
      - occurred_at
      - recorded_at
      - storefront
      - type
    EventType:
      enum:
      - subscription.created
      - subscription.imported
      - subscription.past_due
      - subscription.error
      - subscription.recovered
      - subscription.retried
      - subscription.renewed
      - subscription.expired
      - subscription.cancel_scheduled
      - subscription.cancelled
      - subscription.uncancelled
      - subscription.paused
      - subscription.skipped
      - subscription.unskipped
      - subscription.rescheduled
      - subscription.ordered_now
      - subscription.quantity_changed
      - subscription.swapped
      - subscription.price_changed
      - subscription.amended
      - subscription.address_changed
      - subscription.auto_renew_changed
      - subscription.resumed
      - subscription.payment_method_changed
      - installment.settled
      - order.placed
      - order.updated
      - order.unwritten
      - payment.succeeded
      - payment.failed
      - payment.in_doubt
      - payment.voided
      - payment.needs_staff
      - payment.alert_dismissed
      - refund.requested
      - refund.succeeded
      - refund.failed
      - account.erased
      type: string
      description: |-
        * `subscription.created` - Subscription started
        * `subscription.imported` - Subscription imported
        * `subscription.past_due` - Payment will be tried again
        * `subscription.error` - Stopped until a problem is fixed
        * `subscription.recovered` - Payment recovered
        * `subscription.retried` - Tried again on request
        * `subscription.renewed` - Renewed
        * `subscription.expired` - Expired
        * `subscription.cancel_scheduled` - Cancellation scheduled
        * `subscription.cancelled` - Cancelled
        * `subscription.uncancelled` - Cancellation undone
        * `subscription.paused` - Paused
        * `subscription.skipped` - Delivery skipped
        * `subscription.unskipped` - Skipped delivery brought back
        * `subscription.rescheduled` - Date changed
        * `subscription.ordered_now` - Next delivery brought forward
        * `subscription.quantity_changed` - Quantity changed
        * `subscription.swapped` - Product or plan swapped
        * `subscription.price_changed` - Price change announced
        * `subscription.amended` - Change took effect
        * `subscription.address_changed` - Address changed
        * `subscription.auto_renew_changed` - Automatic renewal changed
        * `subscription.resumed` - Resumed
        * `subscription.payment_method_changed` - Payment method changed
        * `installment.settled` - Installment settled without a payment
        * `order.placed` - Order placed
        * `order.updated` - Order updated
        * `order.unwritten` - Paid; the order is delayed
        * `payment.succeeded` - Payment settled
        * `payment.failed` - Payment failed
        * `payment.in_doubt` - Payment is being checked
        * `payment.voided` - Payment withdrawn
        * `payment.needs_staff` - Payment is being looked into
        * `payment.alert_dismissed` - Payment was looked into
        * `refund.requested` - Refund requested
        * `refund.succeeded` - Refunded
        * `refund.failed` - Refund failed
        * `account.erased` - Personal data erased
    FieldError:
      type: object
      properties:
        field:
          type: string
          nullable: true
          description: Such as `lines.0.quantity`. Null for the body as a whole.
        code:
          type: string
        message:
          type: string
      required:
      - code
      - field
      - message
    Installment:
      type: object
      properties:
        generation:
          type: integer
        number:
          type: integer
        due_date:
          type: string
          format: date
        status:
          type: string
          description: '`paid`, `on_account`, `open` or `failed`.'
        settled_on:
          type: string
          format: date
          nullable: true
        total:
          $ref: '#/components/schemas/Money'
        payment:
          type: integer
          nullable: true
      required:
      - due_date
      - generation
      - number
      - payment
      - settled_on
      - status
      - total
    KindEnum:
      enum:
      - charge
      - refund
      type: string
      description: |-
        * `charge` - Charge
        * `refund` - Refund
    LineRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        sku:
          type: string
          minLength: 1
          maxLength: 100
        term:
          type: string
          nullable: true
          minLength: 1
          description: Its code. Null buys once.
          maxLength: 100
        quantity:
          type: integer
          maximum: 100000
          minimum: 1
          default: 1
        start_date:
          type: string
          format: date
          nullable: true
          description: To start later.
      required:
      - sku
    LineTypeEnum:
      enum:
      - major
      - minor
      type: string
      description: |-
        * `major` - Major
        * `minor` - Minor
    Money:
      type: object
      required:
      - amount
      - currency
      additionalProperties: false
      properties:
        amount:
          type: string
          pattern: ^-?[0-9]{1,11}(\.[0-9]{1,4})?$
          example: '8.20'
        currency:
          type: string
          pattern: ^[A-Z]{3}$
          example: USD
    NewAccountRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        number:
          type: string
          minLength: 1
          description: Yours to choose, and unique.
          maxLength: 254
        name:
          type: string
          minLength: 1
          maxLength: 200
        parent:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
          nullable: true
        group:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
          nullable: true
          description: For its price lists.
        may_pay_on_account:
          type: boolean
          default: false
        tax_exempt:
          type: boolean
          default: false
      required:
      - name
      - number
    NewStoredPaymentRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        storefront:
          type: string
          minLength: 1
          pattern: ^[-a-zA-Z0-9_]+$
        account:
          description: Its number as text, or its id as an integer.
          oneOf:
          - type: string
            minLength: 1
          - type: integer
            minimum: 1
        payment_type:
          type: string
          minLength: 1
          description: Such as stripe, po or sandbox.
          maxLength: 40
        token:
          type: string
          minLength: 1
          description: The gateway's token, or the purchase order's number. Never
            a card number.
          maxLength: 255
        display_name:
          type: string
          minLength: 1
          description: Cards only.
          maxLength: 100
        expiry_month:
          type: integer
          maximum: 12
          minimum: 1
          nullable: true
        expiry_year:
          type: integer
          maximum: 9998
          minimum: 1900
          nullable: true
        end_date:
          type: string
          format: date
          nullable: true
          description: Its last valid day.
      required:
      - account
      - payment_type
      - storefront
      - token
    NewWebhookEndpoint:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        id:
          type: integer
          readOnly: true
        storefront:
          type: string
          description: Its slug.
        url:
          type: string
          maxLength: 2000
        description:
          type: string
          maxLength: 200
        event_types:
          type: array
          items:
            $ref: '#/components/schemas/EventType'
          description: Empty for every type, including those added later.
          maxItems: 200
        enabled:
          type: boolean
        disabled_reason:
          type: string
          readOnly: true
          description: Why Perennial switched it off.
        failing_since:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        created_at:
          type: string
          format: date-time
          readOnly: true
        secret:
          type: string
          readOnly: true
          description: It is not shown again.
      required:
      - created_at
      - disabled_reason
      - failing_since
      - id
      - secret
      - storefront
      - url
    NewWebhookEndpointRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        storefront:
          type: string
          minLength: 1
          description: Its slug.
        url:
          type: string
          minLength: 1
          maxLength: 2000
        description:
          type: string
          maxLength: 200
        event_types:
          type: array
          items:
            $ref: '#/components/schemas/EventType'
          description: Empty for every type, including those added later.
          maxItems: 200
        enabled:
          type: boolean
      required:
      - storefront
      - url
    OfferedPhase:
      type: object
      properties:
        id:
          type: integer
        sequence:
          type: integer
        installment_count:
          type: integer
        auto_renew:
          type: boolean
        price:
          $ref: '#/components/schemas/Money'
      required:
      - auto_renew
      - id
      - installment_count
      - price
      - sequence
    OneTimeOption:
      type: object
      properties:
        product:
          type: integer
        price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, and under a term per installment.
        upfront_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          nullable: true
          description: Per unit, once, at checkout.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/OfferedPhase'
          description: Price phases, in sequence.
        checked:
          type: boolean
          description: The one to preselect.
        id:
          type: integer
          nullable: true
          description: Always null.
        code:
          type: string
          nullable: true
          description: Always null.
          maxLength: 0
      required:
      - code
      - id
      - modifiers
      - price
      - product
      - upfront_price
    Option:
      oneOf:
      - $ref: '#/components/schemas/TermOption'
      - $ref: '#/components/schemas/OneTimeOption'
    OptionList:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Option'
        next:
          type: string
          nullable: true
          description: Always null.
      required:
      - next
      - results
    Order:
      type: object
      description: Ship an order only while it is `submitted`, and only the lines
        with `ships`.
      properties:
        id:
          type: integer
          readOnly: true
        number:
          type: string
          maxLength: 40
        storefront:
          type: string
        account:
          type: integer
        status:
          $ref: '#/components/schemas/OrderStatus'
        order_date:
          type: string
          format: date
        recurring:
          type: boolean
        subtotal:
          $ref: '#/components/schemas/Money'
        shipping:
          $ref: '#/components/schemas/Money'
        tax:
          $ref: '#/components/schemas/Money'
        adjustment:
          $ref: '#/components/schemas/Money'
        total:
          $ref: '#/components/schemas/Money'
        ship_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        lines:
          type: array
          items:
            $ref: '#/components/schemas/OrderLine'
        locale:
          type: string
          maxLength: 16
        note:
          type: string
          maxLength: 500
        tracking:
          type: string
          maxLength: 200
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - account
      - adjustment
      - bill_to
      - id
      - lines
      - number
      - order_date
      - ship_to
      - shipping
      - storefront
      - subtotal
      - tax
      - total
      - updated_at
    OrderLine:
      type: object
      description: A kit is a major line, and its contents are minor lines that name
        it as `parent`.
      properties:
        id:
          type: integer
          readOnly: true
        line_type:
          $ref: '#/components/schemas/LineTypeEnum'
        parent:
          type: integer
          nullable: true
        sku:
          type: string
        name:
          type: string
        quantity:
          type: integer
        unit_price:
          $ref: '#/components/schemas/Money'
        subtotal:
          $ref: '#/components/schemas/Money'
        ships:
          type: boolean
          description: Off for a subscription whose first delivery comes later.
        subscription:
          type: string
          format: uuid
          nullable: true
        cycle:
          type: integer
          nullable: true
          description: Which of the subscription's deliveries this is.
        due_date:
          type: string
          format: date
          nullable: true
      required:
      - cycle
      - id
      - name
      - quantity
      - sku
      - subtotal
      - unit_price
    OrderStatus:
      enum:
      - pending
      - void
      - submitted
      - shipped
      - delivered
      - cancelled
      type: string
      description: |-
        * `pending` - Waiting for payment
        * `void` - Not paid
        * `submitted` - Submitted
        * `shipped` - Shipped
        * `delivered` - Delivered
        * `cancelled` - Cancelled
    OrderSummary:
      type: object
      properties:
        id:
          type: integer
        number:
          type: string
        status:
          $ref: '#/components/schemas/OrderStatus'
        order_date:
          type: string
          format: date
        recurring:
          type: boolean
        subtotal:
          $ref: '#/components/schemas/Money'
        total:
          $ref: '#/components/schemas/Money'
        tracking:
          type: string
      required:
      - id
      - number
      - order_date
      - recurring
      - status
      - subtotal
      - total
      - tracking
    PaginatedAccountList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Account'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedEventList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Event'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedOrderList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Order'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedPaymentList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Payment'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedProductOnSaleList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/ProductOnSale'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedRunList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Run'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedStoredPaymentList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/StoredPayment'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedSubscriptionList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Subscription'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedTimelineEventList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/TimelineEvent'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedWebhookDeliveryList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/WebhookDelivery'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PaginatedWebhookEndpointList:
      type: object
      required:
      - results
      - next
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/WebhookEndpoint'
        next:
          type: string
          nullable: true
          example: null
          description: The next page's address. Null on the last.
    PatchedOrderUpdateRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        status:
          $ref: '#/components/schemas/OrderStatus'
        tracking:
          type: string
          maxLength: 200
    PatchedSubscriptionUpdateRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
        quantity:
          type: integer
          maximum: 100000
          minimum: 1
        auto_renew:
          type: boolean
        ship_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          description: Replaces the whole address.
        bill_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          description: Replaces the whole address.
        stored_payment:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
          nullable: true
          description: Null pays on account.
    PatchedWebhookEndpointRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        url:
          type: string
          minLength: 1
          maxLength: 2000
        description:
          type: string
          maxLength: 200
        event_types:
          type: array
          items:
            $ref: '#/components/schemas/EventType'
          description: Empty for every type, including those added later.
          maxItems: 200
        enabled:
          type: boolean
    PauseRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
        until:
          type: string
          format: date
          nullable: true
          description: The day on which it resumes.
    Payment:
      type: object
      description: One attempt to charge or to refund.
      properties:
        id:
          type: integer
          readOnly: true
        storefront:
          type: string
        account:
          type: integer
        order:
          type: integer
          nullable: true
        kind:
          $ref: '#/components/schemas/KindEnum'
        charge:
          type: integer
          nullable: true
          description: What a refund gives back.
        status:
          $ref: '#/components/schemas/PaymentStatus'
        date:
          type: string
          format: date
        amount:
          $ref: '#/components/schemas/Money'
        refunded:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Refunds of this charge, open ones included.
        payment_type:
          type: string
          maxLength: 40
        stored_payment:
          type: integer
          nullable: true
        processor_reference:
          type: string
          readOnly: true
          description: Blank except for staff.
        created_at:
          type: string
          format: date-time
        closed_at:
          type: string
          format: date-time
          nullable: true
        updated_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - account
      - amount
      - created_at
      - date
      - id
      - payment_type
      - processor_reference
      - refunded
      - storefront
      - updated_at
    PaymentStatus:
      enum:
      - open
      - unknown
      - pending
      - unavailable
      - awaiting_shopper
      - succeeded
      - on_account
      - declined
      - action_required
      - voided
      type: string
      description: |-
        * `open` - In progress
        * `unknown` - In doubt
        * `pending` - Pending
        * `unavailable` - Not sent yet
        * `awaiting_shopper` - Waiting for the shopper
        * `succeeded` - Paid
        * `on_account` - On account
        * `declined` - Declined
        * `action_required` - Needs the cardholder
        * `voided` - Voided
    PaymentSummary:
      type: object
      properties:
        id:
          type: integer
        date:
          type: string
          format: date
        status:
          $ref: '#/components/schemas/PaymentStatus'
        payment_type:
          type: string
        amount:
          $ref: '#/components/schemas/Money'
        refunded:
          $ref: '#/components/schemas/Money'
      required:
      - amount
      - date
      - id
      - payment_type
      - refunded
      - status
    PendingChanges:
      type: object
      properties:
        quantity:
          type: integer
          nullable: true
        product:
          type: integer
          nullable: true
        product_details:
          allOf:
          - $ref: '#/components/schemas/Product'
          nullable: true
        sku:
          type: string
          nullable: true
        term:
          type: string
          nullable: true
          description: Its code.
        price:
          allOf:
          - $ref: '#/components/schemas/Money'
          nullable: true
        new_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          nullable: true
        new_price_on:
          type: string
          format: date
          nullable: true
      required:
      - new_price
      - new_price_on
      - price
      - product
      - product_details
      - quantity
      - sku
      - term
    Phase:
      type: object
      properties:
        id:
          type: string
          format: uuid
        sequence:
          type: integer
        recurring_price:
          $ref: '#/components/schemas/Money'
        installment_count:
          type: integer
        installment_count_remaining:
          type: integer
        auto_renew:
          type: boolean
      required:
      - auto_renew
      - id
      - installment_count
      - installment_count_remaining
      - recurring_price
      - sequence
    Product:
      type: object
      properties:
        id:
          type: integer
        sku:
          type: string
        type:
          type: string
          description: '`product` or `kit`.'
        status:
          type: string
          description: '`enabled` or `disabled`.'
        name:
          type: string
        short_description:
          type: string
        long_description:
          type: string
      required:
      - id
      - long_description
      - name
      - short_description
      - sku
      - status
      - type
    ProductOnSale:
      type: object
      properties:
        id:
          type: integer
        sku:
          type: string
        type:
          type: string
          description: '`product` or `kit`.'
        status:
          type: string
          description: '`enabled` or `disabled`.'
        name:
          type: string
        short_description:
          type: string
        long_description:
          type: string
        options:
          type: array
          items:
            $ref: '#/components/schemas/Option'
      required:
      - id
      - long_description
      - name
      - options
      - short_description
      - sku
      - status
      - type
    PurchaseRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        storefront:
          type: string
          minLength: 1
          description: Its slug.
          maxLength: 50
        account:
          description: Its number as text, or its id as an integer.
          oneOf:
          - type: string
            minLength: 1
          - type: integer
            minimum: 1
        currency:
          type: string
          minLength: 1
          description: By default, the storefront's.
          maxLength: 3
        lines:
          type: array
          items:
            $ref: '#/components/schemas/LineRequest'
          maxItems: 200
          minItems: 1
        ship_to:
          $ref: '#/components/schemas/AddressRequest'
        bill_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          description: By default, `ship_to`.
        stored_payment:
          type: integer
          maximum: 9223372036854775807
          minimum: 1
          format: int64
          nullable: true
          description: Null pays on account.
        expected_total:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: The quote's `total`. If it has changed, nothing is bought.
        consent:
          type: string
          default: ''
          description: The words that the shopper agreed to. They are recorded with
            the order.
          maxLength: 200000
        return_url:
          description: 'To pay in person: where the gateway''s page sends the shopper
            afterwards.'
          oneOf:
          - type: string
            default: ''
            format: uri
            maxLength: 500
          - type: string
            maxLength: 0
      required:
      - account
      - lines
      - ship_to
      - stored_payment
      - storefront
    Quote:
      type: object
      properties:
        subtotal:
          $ref: '#/components/schemas/Money'
        shipping:
          $ref: '#/components/schemas/Money'
        tax:
          $ref: '#/components/schemas/Money'
        adjustment:
          $ref: '#/components/schemas/Money'
        total:
          $ref: '#/components/schemas/Money'
        lines:
          type: array
          items:
            $ref: '#/components/schemas/QuotedLine'
        due_now:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: The total, less what is invoiced separately.
        agreement:
          type: string
          nullable: true
          description: Every delivery, payment and renewal in plain words. Null without
            `ship_to`.
      required:
      - adjustment
      - agreement
      - due_now
      - lines
      - shipping
      - subtotal
      - tax
      - total
    QuotedLine:
      type: object
      properties:
        subtotal:
          $ref: '#/components/schemas/Money'
        shipping:
          $ref: '#/components/schemas/Money'
        tax:
          $ref: '#/components/schemas/Money'
        adjustment:
          $ref: '#/components/schemas/Money'
        total:
          $ref: '#/components/schemas/Money'
        sku:
          type: string
        term:
          type: string
          nullable: true
        quantity:
          type: integer
        unit_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: At this checkout.
        ships:
          type: boolean
          description: Whether it ships with this order.
        trial_end:
          type: string
          format: date
          nullable: true
      required:
      - adjustment
      - quantity
      - shipping
      - ships
      - sku
      - subtotal
      - tax
      - term
      - total
      - trial_end
      - unit_price
    RefundRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        amount:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: By default, all that is left.
        reason:
          type: string
          maxLength: 200
    RescheduleRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
        date:
          type: string
          format: date
          description: 'The new date: from tomorrow, and within a year.'
      required:
      - date
    RetriedSubscription:
      type: object
      properties:
        order_frequency:
          type: integer
          nullable: true
        order_frequency_uom:
          type: string
          description: '`day`, `week`, `month`, `year` or blank.'
        order_count:
          type: integer
          nullable: true
          description: Null for open-ended.
        installment_frequency:
          type: integer
          nullable: true
        installment_frequency_uom:
          type: string
        installment_count:
          type: integer
          nullable: true
        ignore_installment_frequency:
          type: boolean
          description: Each delivery is charged as it ships.
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        id:
          type: string
          format: uuid
          description: Of this generation. An earlier one's leads to the live one.
        reference:
          type: string
          description: Stays the same across renewals.
        generation:
          type: integer
        storefront:
          type: string
        account:
          type: integer
        account_details:
          $ref: '#/components/schemas/AccountSummary'
        status:
          $ref: '#/components/schemas/SubscriptionStatus'
        term:
          type: string
          nullable: true
          description: Its code.
        display_name:
          type: string
        product:
          type: integer
        product_details:
          $ref: '#/components/schemas/Product'
        sku:
          type: string
        quantity:
          type: integer
        currency:
          type: string
        recurring_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit.
        recurring_subtotal:
          $ref: '#/components/schemas/Money'
        current_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, for the next installment.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/Phase'
          description: Price phases, in sequence.
        start_date:
          type: string
          format: date
        trial_end:
          type: string
          format: date
          nullable: true
        term_end:
          type: string
          format: date
          nullable: true
        expires_on:
          type: string
          format: date
          nullable: true
          description: An imported end date, which no pause or skip moves.
        order_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        order_next_date:
          type: string
          format: date
          nullable: true
        order_last_date:
          type: string
          format: date
          nullable: true
        orders_delivered:
          type: integer
        order_count_remaining:
          type: integer
          nullable: true
        installment_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        installment_next_date:
          type: string
          format: date
          nullable: true
        installment_last_date:
          type: string
          format: date
          nullable: true
        installments_settled:
          type: integer
        installment_count_remaining:
          type: integer
          nullable: true
        skipped_dates:
          type: array
          items:
            type: string
            format: date
        paused_on:
          type: string
          format: date
          nullable: true
        paused_until:
          type: string
          format: date
          nullable: true
        cancel_on:
          type: string
          format: date
          nullable: true
        ended_on:
          type: string
          format: date
          nullable: true
        retry_date:
          type: string
          format: date
          nullable: true
        failure_code:
          type: string
          description: Why it is past due or in error; otherwise blank.
        failure:
          type: string
          description: The same, in a shopper's words.
        pending:
          allOf:
          - $ref: '#/components/schemas/PendingChanges'
          description: What waits for the balance, or for its date.
        ship_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        stored_payment:
          type: integer
          nullable: true
        stored_payment_details:
          allOf:
          - $ref: '#/components/schemas/StoredPaymentSummary'
          nullable: true
        can_change:
          type: boolean
        can_cancel:
          type: boolean
        updated_at:
          type: string
          format: date-time
        orders:
          type: array
          items:
            $ref: '#/components/schemas/OrderSummary'
          description: Across renewals, newest first.
        installments:
          type: array
          items:
            $ref: '#/components/schemas/Installment'
        payments:
          type: array
          items:
            $ref: '#/components/schemas/PaymentSummary'
        action_url:
          type: string
          nullable: true
          description: Where to send a shopper who pays in person.
      required:
      - account
      - account_details
      - action_url
      - allow_pause
      - allow_skip
      - auto_renew
      - bill_to
      - can_cancel
      - can_change
      - cancel_on
      - currency
      - current_price
      - display_name
      - ended_on
      - expires_on
      - failure
      - failure_code
      - generation
      - id
      - ignore_installment_frequency
      - installment_count
      - installment_count_remaining
      - installment_frequency
      - installment_frequency_uom
      - installment_last_date
      - installment_next_date
      - installment_status
      - installments
      - installments_settled
      - minimum_installments
      - modifiers
      - order_count
      - order_count_remaining
      - order_frequency
      - order_frequency_uom
      - order_last_date
      - order_next_date
      - order_status
      - orders
      - orders_delivered
      - paused_on
      - paused_until
      - payments
      - pending
      - product
      - product_details
      - quantity
      - recurring_price
      - recurring_subtotal
      - reference
      - retry_date
      - ship_to
      - skipped_dates
      - sku
      - start_date
      - status
      - stored_payment
      - stored_payment_details
      - storefront
      - term
      - term_end
      - timing
      - trial_end
      - updated_at
    RetryRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        return_url:
          description: 'To pay in person: where the gateway''s page sends the shopper
            afterwards.'
          oneOf:
          - type: string
            default: ''
            format: uri
            maxLength: 500
          - type: string
            maxLength: 0
    Run:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        storefront:
          type: string
        as_of:
          type: string
          format: date-time
          description: The run's clock.
        stage:
          type: string
          description: Blank for every stage.
          maxLength: 12
        status:
          $ref: '#/components/schemas/RunStatus'
        started_at:
          type: string
          format: date-time
          readOnly: true
        finished_at:
          type: string
          format: date-time
          nullable: true
        figures: {}
        failure:
          type: string
      required:
      - as_of
      - id
      - started_at
      - storefront
    RunStatus:
      enum:
      - running
      - finished
      - failed
      type: string
      description: |-
        * `running` - Running
        * `finished` - Finished
        * `failed` - Failed
    SkipRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        date:
          type: string
          format: date
          description: The delivery's date, so that asking twice does it once.
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
      required:
      - date
    SoldElsewhereRequest:
      type: object
      description: The fields mean what an import's columns do.
      properties:
        storefront:
          type: string
          minLength: 1
          description: Its slug.
        reference:
          type: string
          minLength: 1
          description: Yours, and new to the storefront.
        account:
          description: Its number as text, or its id as an integer.
          oneOf:
          - type: string
            minLength: 1
          - type: integer
            minimum: 1
        account_name:
          type: string
          minLength: 1
        email:
          type: string
          minLength: 1
          description: Becomes a manager of the account.
        locale:
          type: string
          minLength: 1
        sku:
          type: string
          minLength: 1
        product_name:
          type: string
          minLength: 1
        term:
          type: string
          nullable: true
          minLength: 1
          description: A term's code. It lends only its names.
        quantity:
          type: integer
        unit_price:
          $ref: '#/components/schemas/Money'
        price_phases:
          type: string
          minLength: 1
          description: Such as `3 x 5.00 | 2 x 8.00`.
        start_date:
          type: string
          format: date
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        order_every:
          type: string
          minLength: 1
          description: Such as `2 weeks`.
        order_count:
          type: integer
          nullable: true
        orders_remaining:
          type: integer
        next_order_date:
          type: string
          format: date
          description: Without it, the next run serves the first cycle.
        installment_every:
          type: string
          minLength: 1
          description: A period, or `with order`.
        installment_count:
          type: integer
          nullable: true
        installments_remaining:
          type: integer
        next_installment_date:
          type: string
          format: date
        payment_type:
          type: string
          minLength: 1
          description: Without one, it pays on account.
        payment_token:
          type: string
          minLength: 1
          description: The gateway's. Never a card number.
        bundle:
          type: string
          minLength: 1
          description: Those that share one are merged.
        ship_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/AddressRequest'
          nullable: true
      required:
      - account
      - reference
      - sku
      - start_date
      - storefront
      - unit_price
    StoredPayment:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        storefront:
          type: string
        account:
          type: integer
        payment_type:
          type: string
          description: Such as stripe, po or sandbox.
          maxLength: 40
        display_name:
          type: string
        expiry_month:
          type: integer
          nullable: true
        expiry_year:
          type: integer
          nullable: true
        end_date:
          type: string
          format: date
          nullable: true
          description: Its last valid day.
        is_default:
          type: boolean
        enabled:
          type: boolean
          description: Off once it has been removed.
        hard_declined:
          type: boolean
          description: Refused for good, and not tried again automatically.
      required:
      - account
      - display_name
      - expiry_month
      - expiry_year
      - id
      - payment_type
      - storefront
    StoredPaymentSummary:
      type: object
      properties:
        id:
          type: integer
        payment_type:
          type: string
        display_name:
          type: string
        expiry_month:
          type: integer
          nullable: true
        expiry_year:
          type: integer
          nullable: true
        enabled:
          type: boolean
      required:
      - display_name
      - enabled
      - expiry_month
      - expiry_year
      - id
      - payment_type
    Subscription:
      type: object
      properties:
        order_frequency:
          type: integer
          nullable: true
        order_frequency_uom:
          type: string
          description: '`day`, `week`, `month`, `year` or blank.'
        order_count:
          type: integer
          nullable: true
          description: Null for open-ended.
        installment_frequency:
          type: integer
          nullable: true
        installment_frequency_uom:
          type: string
        installment_count:
          type: integer
          nullable: true
        ignore_installment_frequency:
          type: boolean
          description: Each delivery is charged as it ships.
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        id:
          type: string
          format: uuid
          description: Of this generation. An earlier one's leads to the live one.
        reference:
          type: string
          description: Stays the same across renewals.
        generation:
          type: integer
        storefront:
          type: string
        account:
          type: integer
        account_details:
          $ref: '#/components/schemas/AccountSummary'
        status:
          $ref: '#/components/schemas/SubscriptionStatus'
        term:
          type: string
          nullable: true
          description: Its code.
        display_name:
          type: string
        product:
          type: integer
        product_details:
          $ref: '#/components/schemas/Product'
        sku:
          type: string
        quantity:
          type: integer
        currency:
          type: string
        recurring_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit.
        recurring_subtotal:
          $ref: '#/components/schemas/Money'
        current_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, for the next installment.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/Phase'
          description: Price phases, in sequence.
        start_date:
          type: string
          format: date
        trial_end:
          type: string
          format: date
          nullable: true
        term_end:
          type: string
          format: date
          nullable: true
        expires_on:
          type: string
          format: date
          nullable: true
          description: An imported end date, which no pause or skip moves.
        order_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        order_next_date:
          type: string
          format: date
          nullable: true
        order_last_date:
          type: string
          format: date
          nullable: true
        orders_delivered:
          type: integer
        order_count_remaining:
          type: integer
          nullable: true
        installment_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        installment_next_date:
          type: string
          format: date
          nullable: true
        installment_last_date:
          type: string
          format: date
          nullable: true
        installments_settled:
          type: integer
        installment_count_remaining:
          type: integer
          nullable: true
        skipped_dates:
          type: array
          items:
            type: string
            format: date
        paused_on:
          type: string
          format: date
          nullable: true
        paused_until:
          type: string
          format: date
          nullable: true
        cancel_on:
          type: string
          format: date
          nullable: true
        ended_on:
          type: string
          format: date
          nullable: true
        retry_date:
          type: string
          format: date
          nullable: true
        failure_code:
          type: string
          description: Why it is past due or in error; otherwise blank.
        failure:
          type: string
          description: The same, in a shopper's words.
        pending:
          allOf:
          - $ref: '#/components/schemas/PendingChanges'
          description: What waits for the balance, or for its date.
        ship_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        stored_payment:
          type: integer
          nullable: true
        stored_payment_details:
          allOf:
          - $ref: '#/components/schemas/StoredPaymentSummary'
          nullable: true
        can_change:
          type: boolean
        can_cancel:
          type: boolean
        updated_at:
          type: string
          format: date-time
      required:
      - account
      - account_details
      - allow_pause
      - allow_skip
      - auto_renew
      - bill_to
      - can_cancel
      - can_change
      - cancel_on
      - currency
      - current_price
      - display_name
      - ended_on
      - expires_on
      - failure
      - failure_code
      - generation
      - id
      - ignore_installment_frequency
      - installment_count
      - installment_count_remaining
      - installment_frequency
      - installment_frequency_uom
      - installment_last_date
      - installment_next_date
      - installment_status
      - installments_settled
      - minimum_installments
      - modifiers
      - order_count
      - order_count_remaining
      - order_frequency
      - order_frequency_uom
      - order_last_date
      - order_next_date
      - order_status
      - orders_delivered
      - paused_on
      - paused_until
      - pending
      - product
      - product_details
      - quantity
      - recurring_price
      - recurring_subtotal
      - reference
      - retry_date
      - ship_to
      - skipped_dates
      - sku
      - start_date
      - status
      - stored_payment
      - stored_payment_details
      - storefront
      - term
      - term_end
      - timing
      - trial_end
      - updated_at
    SubscriptionDetail:
      type: object
      properties:
        order_frequency:
          type: integer
          nullable: true
        order_frequency_uom:
          type: string
          description: '`day`, `week`, `month`, `year` or blank.'
        order_count:
          type: integer
          nullable: true
          description: Null for open-ended.
        installment_frequency:
          type: integer
          nullable: true
        installment_frequency_uom:
          type: string
        installment_count:
          type: integer
          nullable: true
        ignore_installment_frequency:
          type: boolean
          description: Each delivery is charged as it ships.
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        id:
          type: string
          format: uuid
          description: Of this generation. An earlier one's leads to the live one.
        reference:
          type: string
          description: Stays the same across renewals.
        generation:
          type: integer
        storefront:
          type: string
        account:
          type: integer
        account_details:
          $ref: '#/components/schemas/AccountSummary'
        status:
          $ref: '#/components/schemas/SubscriptionStatus'
        term:
          type: string
          nullable: true
          description: Its code.
        display_name:
          type: string
        product:
          type: integer
        product_details:
          $ref: '#/components/schemas/Product'
        sku:
          type: string
        quantity:
          type: integer
        currency:
          type: string
        recurring_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit.
        recurring_subtotal:
          $ref: '#/components/schemas/Money'
        current_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, for the next installment.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/Phase'
          description: Price phases, in sequence.
        start_date:
          type: string
          format: date
        trial_end:
          type: string
          format: date
          nullable: true
        term_end:
          type: string
          format: date
          nullable: true
        expires_on:
          type: string
          format: date
          nullable: true
          description: An imported end date, which no pause or skip moves.
        order_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        order_next_date:
          type: string
          format: date
          nullable: true
        order_last_date:
          type: string
          format: date
          nullable: true
        orders_delivered:
          type: integer
        order_count_remaining:
          type: integer
          nullable: true
        installment_status:
          type: string
          nullable: true
          description: The subscription's status, `finished`, or null with no such
            schedule.
        installment_next_date:
          type: string
          format: date
          nullable: true
        installment_last_date:
          type: string
          format: date
          nullable: true
        installments_settled:
          type: integer
        installment_count_remaining:
          type: integer
          nullable: true
        skipped_dates:
          type: array
          items:
            type: string
            format: date
        paused_on:
          type: string
          format: date
          nullable: true
        paused_until:
          type: string
          format: date
          nullable: true
        cancel_on:
          type: string
          format: date
          nullable: true
        ended_on:
          type: string
          format: date
          nullable: true
        retry_date:
          type: string
          format: date
          nullable: true
        failure_code:
          type: string
          description: Why it is past due or in error; otherwise blank.
        failure:
          type: string
          description: The same, in a shopper's words.
        pending:
          allOf:
          - $ref: '#/components/schemas/PendingChanges'
          description: What waits for the balance, or for its date.
        ship_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        bill_to:
          allOf:
          - $ref: '#/components/schemas/Address'
          nullable: true
        stored_payment:
          type: integer
          nullable: true
        stored_payment_details:
          allOf:
          - $ref: '#/components/schemas/StoredPaymentSummary'
          nullable: true
        can_change:
          type: boolean
        can_cancel:
          type: boolean
        updated_at:
          type: string
          format: date-time
        orders:
          type: array
          items:
            $ref: '#/components/schemas/OrderSummary'
          description: Across renewals, newest first.
        installments:
          type: array
          items:
            $ref: '#/components/schemas/Installment'
        payments:
          type: array
          items:
            $ref: '#/components/schemas/PaymentSummary'
      required:
      - account
      - account_details
      - allow_pause
      - allow_skip
      - auto_renew
      - bill_to
      - can_cancel
      - can_change
      - cancel_on
      - currency
      - current_price
      - display_name
      - ended_on
      - expires_on
      - failure
      - failure_code
      - generation
      - id
      - ignore_installment_frequency
      - installment_count
      - installment_count_remaining
      - installment_frequency
      - installment_frequency_uom
      - installment_last_date
      - installment_next_date
      - installment_status
      - installments
      - installments_settled
      - minimum_installments
      - modifiers
      - order_count
      - order_count_remaining
      - order_frequency
      - order_frequency_uom
      - order_last_date
      - order_next_date
      - order_status
      - orders
      - orders_delivered
      - paused_on
      - paused_until
      - payments
      - pending
      - product
      - product_details
      - quantity
      - recurring_price
      - recurring_subtotal
      - reference
      - retry_date
      - ship_to
      - skipped_dates
      - sku
      - start_date
      - status
      - stored_payment
      - stored_payment_details
      - storefront
      - term
      - term_end
      - timing
      - trial_end
      - updated_at
    SubscriptionStatus:
      enum:
      - pending
      - active
      - paused
      - past_due
      - error
      - cancelled
      - expired
      - renewed
      type: string
      description: |-
        * `pending` - Pending
        * `active` - Active
        * `paused` - Paused
        * `past_due` - Past due
        * `error` - Needs attention
        * `cancelled` - Cancelled
        * `expired` - Expired
        * `renewed` - Renewed
    SwapRequest:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        override:
          type: boolean
          default: false
          description: 'For staff: set aside the minimum, and a term''s ban on skipping
            or pausing.'
        sku:
          type: string
          minLength: 1
          description: By default, its own product.
          maxLength: 100
        term:
          type: string
          nullable: true
          minLength: 1
          description: A term's code. Null keeps the same schedules.
          maxLength: 100
        price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: 'For staff: the unit price, in place of a term.'
    TermOption:
      type: object
      properties:
        product:
          type: integer
        price:
          allOf:
          - $ref: '#/components/schemas/Money'
          description: Per unit, and under a term per installment.
        upfront_price:
          allOf:
          - $ref: '#/components/schemas/Money'
          nullable: true
          description: Per unit, once, at checkout.
        modifiers:
          type: array
          items:
            $ref: '#/components/schemas/OfferedPhase'
          description: Price phases, in sequence.
        checked:
          type: boolean
          description: The one to preselect.
        order_frequency:
          type: integer
          nullable: true
        order_frequency_uom:
          type: string
          description: '`day`, `week`, `month`, `year` or blank.'
        order_count:
          type: integer
          nullable: true
          description: Null for open-ended.
        installment_frequency:
          type: integer
          nullable: true
        installment_frequency_uom:
          type: string
        installment_count:
          type: integer
          nullable: true
        ignore_installment_frequency:
          type: boolean
          description: Each delivery is charged as it ships.
        timing:
          $ref: '#/components/schemas/TimingEnum'
        auto_renew:
          type: boolean
        minimum_installments:
          type: integer
        allow_skip:
          type: boolean
        allow_pause:
          type: boolean
        id:
          type: integer
        code:
          type: string
          description: A checkout line's `term`.
        name:
          type: string
        display_name:
          type: string
        pdp_display_name:
          type: string
          description: For the product page.
        pdl_display_name:
          type: string
          description: For product lists.
        cart_display_name:
          type: string
        trial_days:
          type: integer
      required:
      - allow_pause
      - allow_skip
      - auto_renew
      - cart_display_name
      - code
      - display_name
      - id
      - ignore_installment_frequency
      - installment_count
      - installment_frequency
      - installment_frequency_uom
      - minimum_installments
      - modifiers
      - name
      - order_count
      - order_frequency
      - order_frequency_uom
      - pdl_display_name
      - pdp_display_name
      - price
      - product
      - timing
      - trial_days
      - upfront_price
    TimelineEvent:
      type: object
      description: '`actor` and `data` are only for staff who may view events.'
      properties:
        id:
          type: integer
          readOnly: true
        type:
          $ref: '#/components/schemas/EventType'
        storefront:
          type: string
        occurred_at:
          type: string
          format: date-time
        recorded_at:
          type: string
          format: date-time
          readOnly: true
          description: On the wall clock.
        actor:
          type: integer
          nullable: true
          description: Blank when Perennial itself acted.
        subscription:
          type: string
          format: uuid
          nullable: true
        order:
          type: integer
          nullable: true
        payment:
          type: integer
          nullable: true
        data:
          description: Details; a change has its values under “old” and “new”.
        description:
          type: string
          description: In a shopper's words.
      required:
      - description
      - id
      - occurred_at
      - recorded_at
      - storefront
      - type
    TimingEnum:
      enum:
      - advance
      - arrears
      type: string
      description: |-
        * `advance` - advance
        * `arrears` - arrears
    WebhookAttempt:
      type: object
      properties:
        sent_at:
          type: string
          format: date-time
          readOnly: true
        duration_ms:
          type: integer
          readOnly: true
        status_code:
          type: integer
          readOnly: true
          nullable: true
        answer:
          type: string
          readOnly: true
          description: The start of the answer's body.
        problem:
          type: string
          readOnly: true
          description: Blank if it succeeded.
      required:
      - answer
      - duration_ms
      - problem
      - sent_at
      - status_code
    WebhookDelivery:
      type: object
      properties:
        id:
          type: integer
          readOnly: true
        event:
          type: integer
          readOnly: true
        status:
          allOf:
          - $ref: '#/components/schemas/WebhookDeliveryStatus'
          readOnly: true
        next_attempt_at:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        created_at:
          type: string
          format: date-time
          readOnly: true
        body:
          type: string
          readOnly: true
          description: Every attempt sends exactly this.
        webhook_id:
          type: string
          description: Its `webhook-id` header.
        event_type:
          $ref: '#/components/schemas/EventType'
        attempts:
          type: array
          items:
            $ref: '#/components/schemas/WebhookAttempt'
      required:
      - attempts
      - body
      - created_at
      - event
      - event_type
      - id
      - next_attempt_at
      - status
      - webhook_id
    WebhookDeliveryStatus:
      enum:
      - waiting
      - delivered
      - failed
      type: string
      description: |-
        * `waiting` - Waiting
        * `delivered` - Delivered
        * `failed` - Failed
    WebhookEndpoint:
      type: object
      description: 'Refuses a field that it does not know: a misspelt `amount` must
        not refund everything.'
      properties:
        id:
          type: integer
          readOnly: true
        storefront:
          type: string
          readOnly: true
        url:
          type: string
          maxLength: 2000
        description:
          type: string
          maxLength: 200
        event_types:
          type: array
          items:
            $ref: '#/components/schemas/EventType'
          description: Empty for every type, including those added later.
          maxItems: 200
        enabled:
          type: boolean
        disabled_reason:
          type: string
          readOnly: true
          description: Why Perennial switched it off.
        failing_since:
          type: string
          format: date-time
          readOnly: true
          nullable: true
        created_at:
          type: string
          format: date-time
          readOnly: true
      required:
      - created_at
      - disabled_reason
      - failing_since
      - id
      - storefront
      - url
    WhenEnum:
      enum:
      - period_end
      - now
      type: string
      description: |-
        * `period_end` - period_end
        * `now` - now
  securitySchemes:
    token:
      type: http
      scheme: bearer
