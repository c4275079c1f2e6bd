"""The list, and one subscription."""

from functools import cache
from uuid import UUID

from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from orders.models import OrderStatus
from subscriptions.api import shapes
from subscriptions.api.base import ApiView
from subscriptions.api.filters import OwnerFilters
from subscriptions.api.maps import as_json, subscription_item
from subscriptions.api.subscriptions import sold_elsewhere
from subscriptions.api.subscriptions.base import SubscriptionView, in_detail
from subscriptions.api.subscriptions.bodies import SubscriptionUpdateSerializer
from subscriptions.importing.permissions import TO_IMPORT_SUBSCRIPTIONS
from subscriptions.importing.problems import ImportRefusedError
from subscriptions.importing.single import import_subscription
from subscriptions.models import Status, Subscription
from subscriptions.services import changes


class SubscriptionFilters(OwnerFilters):
    reference = filters.CharFilter()
    status = filters.MultipleChoiceFilter(choices=Status.choices, distinct=False)


class SubscriptionList(ApiView):
    queryset = Subscription.objects.none()
    filterset_class = SubscriptionFilters
    sync_field = "updated_at"

    @extend_schema(responses=shapes.SubscriptionSerializer(many=True))
    def get(self, request: Request) -> Response:
        """The latest generation of each subscription."""
        found = self.visible.subscriptions().current().for_showing().prefetch_related("storefront")
        if "updated_since" in request.query_params:
            # If that checkout fails they vanish, and no later sync could say so.
            found = found.exclude(original_order__status=OrderStatus.PENDING)
        page = self.paginate_queryset(self.filter_queryset(found)) or []
        context_for = cache(self.context_for)
        items = [subscription_item(context_for(each.storefront), each) for each in page]
        return self.get_paginated_response(as_json(items))

    @extend_schema(
        request=sold_elsewhere.SoldElsewhereSerializer,
        responses={201: sold_elsewhere.AddedSubscriptionSerializer},
    )
    def post(self, request: Request) -> Response:
        """For staff: add what an outside checkout sold. Nothing is charged or shipped at once.

        It is checked like an imported row, and an unknown account number or SKU is created.
        """
        for permission in (*TO_IMPORT_SUBSCRIPTIONS, "subscriptions.view_subscription"):
            self.require_staff(permission)
        body = self.validated(sold_elsewhere.SoldElsewhereSerializer)
        storefront = self.named(
            "storefront", self.visible.storefronts(), slug=body.pop("storefront")
        )
        account = body["account"]
        if "pk" in account:
            body["account"] = self.named("account", self.visible.accounts(), **account).number
        else:
            body["account"] = account["number"]
        context = self.context_for(storefront)
        try:
            added = import_subscription(context, sold_elsewhere.as_cells(body))
        except ImportRefusedError as refusal:
            raise sold_elsewhere.as_field_errors(refusal) from refusal
        warnings = [warning.message for warning in added.warnings]
        return Response(in_detail(context, added.subscription, warnings=warnings), 201)


class SubscriptionDetail(SubscriptionView):
    refusal_fields = {"address_incomplete": "ship_to"}  # noqa: RUF012 (never changed)

    @extend_schema(responses=shapes.SubscriptionDetailSerializer)
    def get(self, request: Request, **path: UUID) -> Response:
        """The live generation, with its orders, installments and payments."""
        return self.answer(self.subscription)

    @extend_schema(
        request=SubscriptionUpdateSerializer, responses=shapes.SubscriptionDetailSerializer
    )
    def patch(self, request: Request, **path: UUID) -> Response:
        """Make every change that is named, or none."""
        live, wanted = self.subscription, self.validated(SubscriptionUpdateSerializer)
        if method_id := wanted.get("stored_payment"):
            own = live.account.stored_payments.filter(storefront=live.storefront)
            wanted["stored_payment"] = self.named("stored_payment", own, pk=method_id)
        return self.answer(changes.update(self.context, live, **wanted))
