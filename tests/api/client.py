"""Calling the API as a client does: with a real token."""

from itertools import count

from django.contrib.auth.models import Permission, User
from rest_framework.test import APIClient

from subscriptions.models import ApiToken

_numbers = count(1)


class Api(APIClient):
    """Paths are below /api/v1/, and bodies are JSON."""

    default_format = "json"

    def __init__(self, user=None, *, read_only=False, token=None):
        super().__init__()
        self.user = user
        self.token = token or (user and ApiToken.objects.create(user, None, read_only=read_only)[1])
        if self.token:
            self.credentials(HTTP_AUTHORIZATION=f"Bearer {self.token}")

    def generic(self, method, path, *args, **kwargs):
        whole = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        return super().generic(method, whole, *args, **kwargs)

    def rows(self, path, **query):
        """Every row of a list, page after page."""
        page = self.get(path, query).json()
        rows = page["results"]
        while page["next"]:
            page = self.get(page["next"]).json()
            rows += page["results"]
        return rows


def staff(*codenames):
    """A member of staff with these permissions only."""
    user = User.objects.create_user(f"staff{next(_numbers)}", is_staff=True)
    user.user_permissions.set([Permission.objects.get(codename=name) for name in codenames])
    return user


def superuser():
    return User.objects.create_superuser(f"admin{next(_numbers)}")


def problem(response):
    """(status, code, the fields blamed) of an error."""
    error = response.json()["error"]
    return response.status_code, error["code"], [detail["field"] for detail in error["details"]]
