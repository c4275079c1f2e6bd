from io import StringIO

import pytest
from django.core.management import call_command

DUE = """\
reference,account,sku,quantity,unit_price,start_date,order_every,installment_every,\
payment_type,payment_token,ship_address1,ship_city,ship_country
S-1,A-1,TEA,2,8.20,2024-01-31,1 month,with order,{payment},1 High St,Leeds,GB
"""


@pytest.fixture
def shop_with_tea_due(transactional_db, tmp_path):
    """Opens a storefront with USD 16.40 of tea due monthly from 2024-01-31."""

    def open_shop(slug, *options, payment="sandbox,ok"):
        file = tmp_path / f"{slug}.csv"
        file.write_text(DUE.format(payment=payment))
        call_command("create_storefront", slug, *options, stdout=StringIO())
        call_command("import_subscriptions", str(file), storefront=slug, stdout=StringIO())

    return open_shop
