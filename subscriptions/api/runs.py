"""The record of each run, for staff."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django_filters import rest_framework as filters
from rest_framework import serializers
from rest_framework.generics import ListAPIView, RetrieveAPIView

from subscriptions.api import examples
from subscriptions.api.base import ApiView
from subscriptions.api.filters import StorefrontFilters
from subscriptions.models import Run, RunStatus


@examples.example("A finished run", examples.RUN)
class RunSerializer(serializers.ModelSerializer[Run]):
    storefront = serializers.CharField(source="storefront.slug")

    class Meta:
        model = Run
        fields = (
            *("id", "storefront", "as_of", "stage", "status", "started_at", "finished_at"),
            *("figures", "failure"),
        )


class RunFilters(StorefrontFilters):
    status = filters.ChoiceFilter(choices=RunStatus.choices)


class _Runs(ApiView):
    queryset = Run.objects.none()
    serializer_class = RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return self.visible.for_staff(Run.objects.select_related("storefront"))


class RunList(_Runs, ListAPIView[Any]):
    """List runs, with their figures."""

    filterset_class = RunFilters

    def get_queryset(self) -> QuerySet[Run]:
        self.require_staff("subscriptions.view_run")
        return super().get_queryset()


class RunDetail(_Runs, RetrieveAPIView[Any]):
    """Read a run."""


urlpatterns = [
    path("runs/", RunList.as_view(), name="runs"),
    path("runs/<int:pk>/", RunDetail.as_view(), name="run"),
]
