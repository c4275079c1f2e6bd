"""Reading subscriptions, changing them, and adding one that was sold elsewhere."""

from django.urls import path

from subscriptions.api.subscriptions import actions, timeline, views

_ONE = "subscriptions/<uuid:id>/"
urlpatterns = [
    path("subscriptions/", views.SubscriptionList.as_view(), name="subscriptions"),
    path(_ONE, views.SubscriptionDetail.as_view(), name="subscription"),
    path(f"{_ONE}upcoming/", timeline.Upcoming.as_view(), name="subscription-upcoming"),
    path(f"{_ONE}events/", timeline.Events.as_view(), name="subscription-events"),
    *(
        path(f"{_ONE}{slug}/", action.as_view(), name=f"subscription-{slug}")
        for slug, action in actions.BY_SLUG.items()
    ),
]
