"""The limit: SQL alone, writing what a run writes, in the same batches and two transactions."""

import time

_BATCH = 500
_ADDRESS = """name, first_name, middle_name, last_name, company, address1, address2, address3, city,
    state, postal_code, country, email, daytime_phone, home_phone, mail_stop, partner_id,
    shipping_comments"""
_TOTALS = "currency, subtotal, shipping, tax, adjustment, total"
_CLAIM = f"""
    TRUNCATE batch;
    INSERT INTO batch
    SELECT s.id, s.storefront_id, s.account_id, product_id, stored_payment_id, token, ship_to_id,
        bill_to_id, quantity, recurring_price, quantity * recurring_price, order_next_date,
        nextval('payments_transactionpayment_id_seq'), nextval('orders_order_id_seq'),
        nextval('orders_contactaddress_id_seq'), nextval('orders_contactaddress_id_seq')
    FROM subscriptions_subscription s
    JOIN payments_storedpayment card ON card.id = stored_payment_id
    JOIN orders_account a ON a.id = s.account_id
    WHERE s.account_id BETWEEN {{first}} AND {{last}} AND order_next_date <= current_date
    FOR NO KEY UPDATE OF a;
    INSERT INTO payments_transactionpayment (id, storefront_id, account_id, kind, status, key, date,
        currency, amount, refunded, stored_payment_id, payment_type, token, description, metadata,
        return_url, processor, processor_reference, action_url, code, message, created_at,
        leased_at, lease_expires_at, lease_number, needs_staff, updated_at)
    SELECT payment, storefront, account, 'charge', 'open', 'perennial-' || md5(id::text),
        current_date, 'USD', amount, 0, card, 'sandbox', token, 'Benchmark', '{{{{}}}}', '',
        'sandbox', '', '', '', '', now(), now(), now(), 1, false, now() FROM batch;
    INSERT INTO subscriptions_installment (subscription_id, payment_id, number, due_date, status,
        unit_price, quantity, cycle, holds, {_TOTALS})
    SELECT id, payment, 1, due, 'open', price, quantity, 1, true, 'USD', amount, 0, 0, 0, amount
    FROM batch;
"""  # noqa: S608
_SETTLE = f"""
    SELECT FROM orders_account WHERE id IN (SELECT account FROM batch) FOR NO KEY UPDATE;
    INSERT INTO orders_contactaddress (id, {_ADDRESS})
    SELECT ship_to, {_ADDRESS} FROM batch JOIN orders_contactaddress a ON a.id = old_ship_to
    UNION ALL
    SELECT bill_to, {_ADDRESS} FROM batch JOIN orders_contactaddress a ON a.id = old_bill_to;
    INSERT INTO orders_order (id, number, storefront_id, account_id, status, order_date, recurring,
        ship_to_id, bill_to_id, locale, note, tracking, checkout_key, updated_at, {_TOTALS})
    SELECT "order", 100000 + "order", storefront, account, 'submitted', current_date, true, ship_to,
        bill_to, '', '', '', '', now(), 'USD', amount, 0, 0, 0, amount FROM batch;
    INSERT INTO orders_orderitem (order_id, line_type, product_id, quantity, currency, unit_price,
        subtotal, ships, subscription_id, cycle, due_date)
    SELECT "order", 'major', product, quantity, 'USD', price, amount, true, id, 1, due FROM batch;
    UPDATE subscriptions_subscription s SET orders_delivered = 1, installments_settled = 1,
        order_slot = 1, installment_slot = 1, order_next_date = current_date + 30,
        installment_next_date = current_date + 30, updated_at = now()
    FROM batch WHERE s.id = batch.id;
    UPDATE payments_transactionpayment p SET status = 'succeeded', closed_at = now(),
        order_id = "order", updated_at = now() FROM batch WHERE p.id = payment;
    UPDATE subscriptions_installment SET status = 'paid', holds = false, settled_on = current_date
    FROM batch WHERE payment_id = payment;
    INSERT INTO subscriptions_event (storefront_id, type, occurred_at, recorded_at, payment_id,
        order_id, data, awaits_email, awaits_webhook)
    SELECT storefront, 'payment.succeeded', now(), now(), payment, NULL, '{{}}'::jsonb, true, true
    FROM batch UNION ALL
    SELECT storefront, 'order.placed', now(), now(), NULL, "order", '{{}}', true, true FROM batch;
"""  # noqa: S608
_TABLE = """
    CREATE TEMPORARY TABLE batch (id uuid, storefront bigint, account bigint, product bigint,
        card bigint, token text, old_ship_to bigint, old_bill_to bigint, quantity int,
        price numeric, amount numeric, due date, payment bigint, "order" bigint, ship_to bigint,
        bill_to bigint)
"""


def seconds_to_serve(site):
    last = site.value("SELECT max(id) FROM orders_account")
    with site.connect() as connection:
        connection.execute(f"SET jit = off; {_TABLE}")
        began = time.perf_counter()
        for first in range(1, last + 1, _BATCH):  # Statements sent together are one transaction.
            connection.execute(_CLAIM.format(first=first, last=first + _BATCH - 1))
            connection.execute(_SETTLE)
        return time.perf_counter() - began
