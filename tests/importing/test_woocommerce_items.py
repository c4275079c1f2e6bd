from hypothesis import given, settings
from hypothesis import strategies as st

from subscriptions.importing.formats import woocommerce_items
from subscriptions.importing.problems import BadRowError
from subscriptions.importing.rows import Row

FIELD = st.tuples(
    st.sampled_from(["|total:", "|tax:", "|quantity:", "|name:", ";product_id:", ";", ""]),
    st.sampled_from(["", "0", "3", "0.335", "-2", "999999999"]) | st.text(max_size=4),
).map("".join)
ENTRIES = st.lists(FIELD, max_size=4).map("".join)


@settings(derandomize=True, database=None, deadline=None, max_examples=200)
@given(ENTRIES, ENTRIES, ENTRIES)
def test_any_lines_give_a_clean_error_or_add_up_to_the_total(more, fees, shipping):
    cells = {"fee_items": fees, "shipping_method": shipping, "order_items": f"product_id:7{more}"}
    row = Row("file.csv", 2, {"order_total": "20"} | {k: v for k, v in cells.items() if v})
    try:
        items = row.read("order_items", woocommerce_items.items)
        row.check()
        shares = woocommerce_items.shares(row, items, "USD")
    except BadRowError:
        assert {problem.column for problem in row.errors} <= set(woocommerce_items.COLUMNS)
        return

    charges = [
        share.unit_price * item.quantity + share.shipping + share.tax + share.adjustment
        for item, share in zip(items, shares, strict=True)
    ]
    assert abs(sum(charges) - 20) * 200 <= len(items)  # Half a cent of rounding a line.
