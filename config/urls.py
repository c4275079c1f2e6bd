from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView

from subscriptions.web.gateway_notices import gateway_notice

urlpatterns = [
    path("", RedirectView.as_view(pattern_name="admin:index")),
    path("shop/<slug:storefront>/", include("subscriptions.web.urls")),
    path("api/v1/", include("subscriptions.api.urls")),
    path("admin/", include("subscriptions.admin.urls")),
    path("admin/", admin.site.urls),
    path("gateways/<slug:storefront>/<str:processor>/", gateway_notice, name="gateway-notice"),
]
