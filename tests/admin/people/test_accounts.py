from django.contrib.auth.models import User

from tests.admin.filling import as_shown, errors
from tests.admin.office import confirm, staff_client, staff_user
from tests.shop import Shop

ACCOUNTS = "/admin/orders/account/"


def test_an_account_is_found_and_leads_to_its_records(shop):
    client, account = staff_client("Support"), shop.new_account(name="Harbour Café")
    member = shop.new_user(account=account)
    shop.new_user(account=account)

    for words in (account.number, "café harb", member.email.upper()):
        assert list(client.get(ACCOUNTS, {"q": words}).context["cl"].result_list) == [account]

    page = f"{ACCOUNTS}{account.pk}/change/"
    links = client.get(page).context["links"]
    assert [client.get(url).status_code for url in links.values()] == [200] * 8
    assert account.number in client.get(links["Add a payment method"]).text
    assert list(staff_client("Read-only").get(page).context["links"]) == list(links)[:4]


def test_support_adds_members_without_seeing_users_and_a_manager_stays(shop):
    client, page = staff_client("Support"), f"{ACCOUNTS}{shop.account.pk}/"
    known = shop.new_user(account=shop.new_account())

    confirm(client, f"{page}add-member/", {"email": "New@example.com", "role": "manager"})
    confirm(client, f"{page}add-member/", {"email": known.email.upper(), "role": "viewer"})

    members = shop.account.memberships.order_by("pk").values_list("user__email", "role")
    assert list(members) == [("new@example.com", "manager"), (known.email, "viewer")]
    assert not User.objects.get(email="new@example.com").has_usable_password()
    again = client.post(f"{page}add-member/", {"email": known.email, "role": "buyer"})
    assert "already belongs" in again.text
    assert client.get("/admin/auth/user/").status_code == 403
    assert staff_client("Finance").get(f"{page}add-member/").status_code == 403

    leaving = as_shown(client, f"{page}change/") | {"memberships-0-DELETE": "on"}
    assert "needs a manager" in errors(client.post(f"{page}change/", leaving))["memberships"]
    client.post(f"{page}change/", leaving | {"memberships-1-role": "manager"})
    assert list(members.all()) == [(known.email, "manager")]


def test_limited_staff_change_only_accounts_that_are_theirs_alone(shop):
    other, client = Shop("other"), staff_client("Support", shop.storefront)
    both, parent = shop.new_account(), shop.new_account()
    shop.card(), shop.card(account=both), other.card(account=both), other.card()
    other.card(account=other.new_account(parent=parent))

    for account in (both, parent):
        assert "Other storefronts use" in client.get(f"{ACCOUNTS}{account.pk}/change/").text
        assert client.post(f"{ACCOUNTS}{account.pk}/change/").status_code == 403
        assert client.get(f"{ACCOUNTS}{account.pk}/add-member/").status_code == 403
    assert client.get(f"{ACCOUNTS}{other.account.pk}/add-member/").status_code == 404

    ours = f"{ACCOUNTS}{shop.account.pk}/change/"
    client.post(ours, as_shown(client, ours) | {"tax_exempt": "on", "parent": both.pk})
    shop.account.refresh_from_db()
    assert (shop.account.tax_exempt, shop.account.parent) == (True, None)


def test_only_a_superuser_makes_a_staff_login_a_member(shop, client, admin_client):
    clerk = staff_user("Support", shop.storefront)
    User.objects.filter(pk=clerk.pk).update(email="clerk@example.com")
    client.force_login(clerk)
    page = f"{ACCOUNTS}{shop.account.pk}/add-member/"
    themselves = {"email": "Clerk@example.com", "role": "manager"}

    assert "Only a superuser" in client.post(page, themselves).text
    confirm(admin_client, page, themselves)
    assert shop.account.memberships.get().user == clerk
