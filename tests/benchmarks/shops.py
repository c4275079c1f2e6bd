"""Filling an installation with subscriptions."""

import csv

SLUG = "benchmark"
# A row of these belongs to one customer.
_COPIED = """auth_user orders_account orders_membership orders_contactaddress payments_storedpayment
    subscriptions_subscription orders_order orders_orderitem payments_transactionpayment
    subscriptions_installment subscriptions_event""".split()  # noqa: SIM905
_NAMES = {"username", "number", "reference", "key"}
_COLUMNS = """
    SELECT attname, atttypid::regtype::text, CASE WHEN attname = 'id' THEN %(table)s ELSE (
        SELECT confrelid::regclass::text FROM pg_constraint
        WHERE conrelid = attrelid AND contype = 'f' AND conkey = ARRAY[attnum]) END
    FROM pg_attribute WHERE attrelid = %(table)s::regclass AND attnum > 0 AND NOT attisdropped
"""


def row(number, start, **columns):
    """Combined and monthly, for 20.00, with an account, a card and two addresses of its own."""
    return {
        "reference": f"S-{number}",
        "account": f"A-{number}",
        "account_name": f"Customer {number}",
        "sku": f"SKU-{number % 20}",
        "quantity": 2,
        "unit_price": "10.00",
        "start_date": start,
        "order_every": "1 month",
        "installment_every": "with order",
        "payment_type": "sandbox",
        "payment_token": f"ok:{number}",
        "ship_address1": f"{number} Mill St",
        "ship_city": "Portland",
        "ship_country": "US",
    } | columns


def write_file(path, rows):
    rows = iter(rows)
    first = next(rows)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, first)
        writer.writeheader()
        writer.writerow(first)
        writer.writerows(rows)
    return path


def open_shop(site, rows):
    site.perennial("create_storefront", SLUG, "--sandbox")
    file = write_file(site.home / "subscriptions.csv", rows)
    site.perennial("import_subscriptions", file, "--storefront", SLUG)
    site.perennial("send_emails")  # Reads the import's events, which is no part of a run.


def multiply(site, times):
    """Copy every customer, with all their records, until there are `times` as many."""
    with site.connect() as connection, connection.transaction():
        connection.execute("SET LOCAL session_replication_role = replica")  # No key checks.
        highest = {
            table: connection.execute(f"SELECT max(id) FROM {table}").fetchone()[0] or 0  # noqa: S608
            for table in _COPIED
            if table != "subscriptions_subscription"
        }
        for table in _COPIED:
            columns = connection.execute(_COLUMNS, {"table": table}).fetchall()
            names = ", ".join(f'"{name}"' for name, _, _ in columns)
            values = ", ".join(_copy_of(*column, highest) for column in columns)
            connection.execute(
                f"INSERT INTO {table} ({names}) SELECT {values}"  # noqa: S608
                f" FROM generate_series(1, {times - 1}) AS copy, {table} ORDER BY copy"
            )
        for table, last in highest.items():
            sequence = "SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)"
            connection.execute(sequence, [table, last * times + 1])


def _copy_of(name, kind, refers_to, highest):
    if refers_to in highest:
        return f"{name} + copy * {highest[refers_to]}"
    if refers_to == "subscriptions_subscription":
        return f"md5({name}::text || copy)::uuid"
    if name in _NAMES and kind == "character varying":
        return f"copy || '.' || {name}"
    if name == "email":
        return "CASE WHEN email = '' THEN '' ELSE copy || '.' || email END"
    return f'"{name}"'
