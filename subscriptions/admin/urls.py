"""The pages that belong to no model. A model's actions are among its own page's routes."""

from django.contrib import admin
from django.urls import include, path

from subscriptions.admin.page_search import page_search

app_name = "office"
urlpatterns = [
    path("", include("subscriptions.admin.overview.urls")),
    path("", include("subscriptions.admin.jobs.urls")),
    path("search/", admin.site.admin_view(page_search)),
]
