"""The pages that belong to no model. A model's actions are among its own page's routes."""

from django.urls import include, path

app_name = "office"
urlpatterns = [
    path("", include("subscriptions.admin.overview.urls")),
    path("", include("subscriptions.admin.jobs.urls")),
]
