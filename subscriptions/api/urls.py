from csp.constants import NONE, SELF, UNSAFE_INLINE
from csp.decorators import csp
from django.http import HttpRequest, JsonResponse
from django.urls import path, re_path
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

from subscriptions.api import (
    accounts,
    catalog,
    checkouts,
    events,
    orders,
    payments,
    runs,
    stored_payments,
    subscriptions,
    webhooks,
)

_DOCS_POLICY = {
    "default-src": [SELF],
    "style-src": [SELF, UNSAFE_INLINE],
    "img-src": [SELF, "data:"],
    "frame-ancestors": [NONE],
}


@csrf_exempt
def unknown_route(request: HttpRequest) -> JsonResponse:
    """It also stands in the way of Django's redirect to a final slash, which drops a body."""
    message = "There is no such route. Every route ends with a slash."
    error = {"code": "not_found", "message": message, "details": []}
    return JsonResponse({"error": error}, status=404)


docs = SpectacularSwaggerSplitView.as_view(url_name="api:schema")

app_name = "api"
urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", csp(_DOCS_POLICY)(docs), name="docs"),
    *catalog.urlpatterns,
    *checkouts.urlpatterns,
    *subscriptions.urlpatterns,
    *orders.urlpatterns,
    *payments.urlpatterns,
    *stored_payments.urlpatterns,
    *accounts.urlpatterns,
    *events.urlpatterns,
    *runs.urlpatterns,
    *webhooks.urlpatterns,
    re_path(r"", unknown_route),
]
