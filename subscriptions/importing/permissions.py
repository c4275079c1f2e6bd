"""What staff need in order to import: everything that a row may write."""

# A row can also let an account that exists pay on account, and give it a manager.
TO_IMPORT_SUBSCRIPTIONS = (
    "subscriptions.add_subscription",
    *("orders.add_account", "orders.change_account", "orders.add_membership"),
    "payments.add_storedpayment",
)
TO_IMPORT_CATALOG = (
    *("orders.add_product", "orders.change_product", "orders.change_kitcomponent"),
    *("subscriptions.add_subprodterm", "subscriptions.change_subprodterm"),
    *("orders.add_pricelist", "orders.add_pricelistitem", "orders.change_pricelistitem"),
)
