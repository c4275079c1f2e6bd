import re
from datetime import timedelta

import pytest
from django.contrib.auth import get_user
from django.contrib.auth.models import User
from django.test import Client
from django.utils import timezone

from orders.models import Invitation
from tests.web.routes import url
from tests.web.test_store import add, cart_size

PASSWORD = "mill street beans"
NEW_PASSWORD = {"new_password1": PASSWORD, "new_password2": PASSWORD}


@pytest.fixture(autouse=True)
def quick_hashing(settings):
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]


@pytest.fixture
def manager(client, shop):
    user = shop.new_user()
    client.force_login(user)
    return user


def link(mailoutbox):
    return re.search(r"http://testserver(\S+)", mailoutbox[-1].body)[1]


def test_signing_up_keeps_the_cart_and_leads_back_to_the_checkout(client, shop, mailoutbox):
    add(client, shop.term())
    details = {"name": "Buyer", "email": "New@example.com", "company": "Mill & Co"}
    client.post(f"{url('signup')}?next={url('checkout')}", details)
    assert not User.objects.exists()

    assert client.post(link(mailoutbox), NEW_PASSWORD).url == url("checkout")

    member = get_user(client).memberships.get()
    assert str(member) == "new@example.com: Manager of Mill & Co"
    assert cart_size(client) == 1
    assert Client().post(link(mailoutbox), NEW_PASSWORD).url == url("login")


@pytest.mark.parametrize("page", ["signup", "password-reset"])
def test_only_their_mailbox_opens_an_imported_users_login(client, shop, mailoutbox, page):
    imported = shop.new_user()
    client.post(url(page), {"name": "Someone", "email": imported.email.upper()})
    assert get_user(client).is_anonymous
    assert mailoutbox[0].to == [imported.email]

    client.post(link(mailoutbox), NEW_PASSWORD)

    assert get_user(client) == imported
    assert "no longer works" in Client().get(link(mailoutbox), follow=True).text


def test_five_wrong_passwords_in_any_spelling_lock_the_login_for_a_while(
    client, shop, time_machine
):
    User.objects.create_user("buyer@example.com", "buyer@example.com", PASSWORD)
    for name in ("buyer", "Buyer", "BUYER", "bUyer", "buyeR"):
        client.post(url("login"), {"username": f"{name}@example.com", "password": "wrong"})
    right = {"username": "Buyer@example.com", "password": PASSWORD}

    page = client.post(url("login"), right)
    assert (page.status_code, "Wait 15 minutes" in page.text) == (429, True)

    time_machine.move_to(timezone.now() + timedelta(minutes=16))
    assert client.post(url("login"), right).status_code == 302


@pytest.mark.parametrize("page", ["language", "currency"])
@pytest.mark.parametrize("onward", ["https://example.com/", "//example.com", "/\\example.com", "x"])
def test_no_form_leads_off_the_site(client, shop, page, onward):
    assert client.post(url(page), {"next": onward}).url == url("products")


@pytest.mark.parametrize("page", ["signup", "password-reset", "members"])
def test_a_mail_server_that_is_down_is_said_so(client, shop, manager, monkeypatch, page):
    def refuse(*args):
        raise ConnectionRefusedError

    monkeypatch.setattr("django.core.mail.backends.locmem.EmailBackend.send_messages", refuse)
    email = shop.new_user(account=shop.new_account()).email
    for _ in range(6):  # None of them counts towards the hour's limit.
        answer = client.post(url(page), {"name": "Buyer", "email": email, "role": "buyer"})
        assert "cannot send email" in answer.text
    assert not Invitation.objects.exists()


def test_a_new_colleague_joins_once(client, shop, manager, mailoutbox):
    client.post(url("members"), {"email": "new@example.com", "role": "viewer"})
    Client().post(link(mailoutbox), {"name": "Colleague", **NEW_PASSWORD})
    assert shop.account.memberships.get(user__email="new@example.com").role == "viewer"
    assert Client().get(link(mailoutbox)).status_code == 404


def test_a_known_colleague_must_log_in_to_join(client, shop, manager, mailoutbox):
    known, theirs = shop.new_user(account=shop.new_account()), Client()
    client.post(url("members"), {"email": known.email, "role": "buyer"})
    assert "Log in with this" in theirs.post(link(mailoutbox), {"name": "X", **NEW_PASSWORD}).text
    theirs.force_login(known)
    theirs.post(link(mailoutbox))
    assert shop.account.memberships.get(user=known).role == "buyer"


def test_an_invitation_lapses_with_its_senders_role(client, shop, manager, mailoutbox):
    client.post(url("members"), {"email": "new@example.com", "role": "manager"})
    manager.memberships.update(role="buyer")
    assert Client().get(link(mailoutbox)).status_code == 404


@pytest.mark.parametrize("change", [{"remove": ""}, {"role": "buyer"}])
def test_the_last_manager_stays(client, shop, manager, change):
    page = url("member", id=manager.memberships.get().pk)
    assert "needs a manager" in client.post(page, change, follow=True).text
    shop.new_user()
    client.post(page, change)
    assert not manager.memberships.filter(role="manager").exists()


def test_a_login_with_no_account_can_log_out(client, shop, manager):
    manager.memberships.all().delete()
    assert url("logout") in client.get(url("products")).text


def test_people_are_managed_only_by_their_own_managers(client, shop, manager):
    page = url("member", id=manager.memberships.get().pk)
    client.force_login(shop.new_user("buyer"))
    assert client.post(page, {"remove": ""}).status_code == 403
    assert client.post(url("members"), {"email": "a@example.com"}).status_code == 403
    client.force_login(shop.new_user(account=shop.new_account()))
    assert client.post(page, {"remove": ""}).status_code == 404


def test_one_switches_only_to_accounts_that_one_may_act_for(client, shop, manager):
    branch = shop.new_account(parent=shop.account)
    assert client.post(url("switch-account"), {"account": shop.new_account().pk}).status_code == 404
    client.post(url("switch-account"), {"account": branch.pk})
    assert client.get(url("members")).wsgi_request.shop.account == branch


@pytest.mark.parametrize("page", ["signup", "password-reset", "members"])
def test_a_sandbox_keeps_its_links_from_the_mail_server(
    client, shop, manager, settings, tmp_path, monkeypatch, page
):
    handed_over = []
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    settings.PERENNIAL_HOME = tmp_path
    monkeypatch.setattr(
        f"{settings.EMAIL_BACKEND}.send_messages", lambda _, sent: handed_over.extend(sent)
    )
    email = shop.new_user(account=shop.new_account()).email
    details = {"name": "Buyer", "email": email, "role": "buyer"}

    answer = client.post(url(page), details, follow=True)

    assert handed_over == []
    [kept] = (tmp_path / "mail").iterdir()
    assert f"To: {email}" in kept.read_text()
    assert page == "members" or "in the mail folder" in answer.text

    settings.SANDBOX_SENDS_EMAIL = True
    client.post(url(page), details)
    [message] = handed_over
    assert message.subject.startswith("[Sandbox] ")
    assert message.from_email == "Test Shop <shop@localhost>"


@pytest.mark.parametrize("page", ["signup", "password-reset", "members"])
def test_an_address_gets_five_links_an_hour(client, shop, manager, mailoutbox, time_machine, page):
    def ask(email):
        return client.post(url(page), {"name": "Buyer", "email": email, "role": "buyer"})

    email = shop.new_user(account=shop.new_account()).email
    for _ in range(5):
        ask(email)

    assert "Too many emails" in ask(email.upper()).text
    assert len(mailoutbox) == 5
    assert Client().get(link(mailoutbox)).status_code == 200
    assert ask("other@example.com").status_code == 302

    time_machine.move_to(timezone.now() + timedelta(minutes=61))
    assert ask(email).status_code == 302


def test_the_limit_does_not_tell_who_is_a_customer(client, shop):
    answers = [client.post(url("password-reset"), {"email": "no@example.com"}) for _ in range(6)]
    assert [answer.status_code for answer in answers] == [302] * 5 + [200]
