from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from subscriptions.models import ApiToken
from tests.api.client import Api, problem, superuser

REFUSED = (401, "invalid_token", [])


@pytest.fixture
def user(db):
    return superuser()


def create(user, *options):
    out = StringIO()
    call_command("create_api_token", user.username, *options, stdout=out)
    return Api(token=out.getvalue().removesuffix("\n"))


def test_the_printed_token_works_and_is_not_stored(user):
    api = create(user)
    assert api.get("orders/").status_code == 200
    assert api.token not in str(ApiToken.objects.values().get())


def test_a_token_expires(user, time_machine):
    api = create(user, "--expires-in", "2")
    time_machine.move_to(timezone.now() + timedelta(days=1))
    assert api.get("orders/").status_code == 200
    time_machine.shift(timedelta(days=1, minutes=1))
    assert problem(api.get("orders/")) == REFUSED


def test_a_read_only_token_changes_nothing(user):
    response = create(user, "--read-only").post("accounts/", {"number": "1", "name": "A"})
    assert problem(response) == (403, "read_only_token", [])


def test_an_inactive_user_is_refused(user):
    api = create(user)
    user.is_active = False
    user.save()
    assert problem(api.get("orders/")) == REFUSED
    with pytest.raises(CommandError, match="not active"):
        create(user)


@pytest.mark.parametrize("token", ["abc", "a\0b", "\xff"])
def test_a_wrong_token_is_refused(db, token):
    assert problem(Api(token=token).get("orders/")) == REFUSED


def test_revoking_spares_other_tokens(user):
    erp, old, kept = create(user, "--name", "ERP"), create(user), create(user)
    call_command("revoke_api_token", user.username, "--name", "ERP")
    call_command("revoke_api_token", user.username, "--starts-with", old.token)
    assert [api.get("orders/").status_code for api in (erp, old, kept)] == [401, 401, 200]
    with pytest.raises(CommandError, match="no such token"):
        call_command("revoke_api_token", user.username, "--name", "ERP")


def test_staff_revoke_in_the_admin(user, client):
    api = create(user)
    client.force_login(user)
    chosen = {"action": "revoke", "_selected_action": ApiToken.objects.get().pk}
    page = client.post("/admin/subscriptions/apitoken/", chosen, follow=True)
    assert "Tokens revoked: 1." in page.text
    assert problem(api.get("orders/")) == REFUSED


def test_a_user_who_called_the_api_can_be_deleted(user, admin_client):
    create(user).post("accounts/", {}, headers={"Idempotency-Key": "first"})
    admin_client.post(f"/admin/auth/user/{user.pk}/delete/", {"post": "yes"})
    assert not ApiToken.objects.exists()
