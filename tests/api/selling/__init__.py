"""What the tests of the catalogue, checkouts and subscriptions share."""

ADDRESS = {"name": "Receiving", "address1": "12 Mill St", "city": "Portland", "country": "US"}


def dollars(amount):
    return {"amount": amount, "currency": "USD"}


def code(response):
    return response.json()["error"]["code"]
