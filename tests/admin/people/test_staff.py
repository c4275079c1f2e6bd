from django.contrib.auth.models import Permission
from django.test import Client

from tests.admin.filling import as_shown, errors, rows
from tests.admin.office import staff_user


def test_staff_are_limited_on_their_page_but_a_superuser_is_not(shop, admin_client):
    clerk = staff_user("Support")
    page = f"/admin/auth/user/{clerk.pk}/change/"
    form = as_shown(admin_client, page) | {"date_joined_0": "2027-01-01", "date_joined_1": "12:00"}
    form |= rows("staff_limits", {"storefront": shop.storefront.pk})

    refused = admin_client.post(page, form | {"is_superuser": "on"})
    admin_client.post(page, form)

    assert "superuser cannot be limited" in errors(refused)["staff_limits-0-__all__"]
    assert clerk.staff_limits.get().storefront == shop.storefront


def test_no_permission_lets_limited_staff_widen_their_reach(shop):
    clerk, client = staff_user("Support", shop.storefront), Client()
    clerk.user_permissions.set(Permission.objects.all())
    client.force_login(clerk)

    for page in (
        *("auth/user", "auth/user/add", f"auth/user/{clerk.pk}/change", "auth/group"),
        *(f"auth/user/{clerk.pk}/password", "subscriptions/apitoken", "orders/storefront/add"),
        *("django_celery_beat/periodictask", "django_celery_beat/intervalschedule/add"),
    ):
        assert client.get(f"/admin/{page}/").status_code == 403, page


def test_logging_in_at_the_bare_login_page_leads_to_the_dashboard(client, admin_user):
    answer = client.post("/admin/login/", {"username": "admin", "password": "password"})
    assert answer.url == "/admin/"
