from django.urls import reverse

LIST = "/admin/subscriptions/subscription/"


def url(subscription, verb="change"):
    return reverse(f"admin:subscriptions_subscription_{verb}", args=[subscription.pk])
