"""Working in the back office, as a member of staff."""

import re

from django.contrib.auth.models import Group, User
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext


def staff_user(role, *storefronts):
    """Someone in that role, limited to these storefronts if any are given."""
    user = User.objects.create(username=f"staff-{User.objects.count()}", is_staff=True)
    user.groups.add(Group.objects.get(name=role))
    for storefront in storefronts:
        user.staff_limits.create(storefront=storefront)
    return user


def staff_client(role, *storefronts):
    client = Client()
    client.force_login(staff_user(role, *storefronts))
    return client


def queries(client, *urls):
    """How many each page makes."""
    counts = []
    for url in urls:
        with CaptureQueriesContext(connection) as made:
            assert client.get(url).status_code == 200
        counts.append(len(made))
    return counts


def confirm(client, url, data=None, **options):
    """Send an action's form, then confirm it. Returns the effect stated, and the last answer."""
    review = client.post(url, data or {}, **options)
    assert "digest" in review.context, review.context["form"].errors
    key = re.search(r'name="_key" value="(\w+)"', review.text)[1]
    confirmation = {**(data or {}), "_key": key, "_confirm": review.context["digest"]}
    return review.context["effect"], client.post(url, confirmation, **options)
