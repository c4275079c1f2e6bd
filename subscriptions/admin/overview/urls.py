from django.urls import path

from subscriptions.admin.overview.forecast import ForecastView

urlpatterns = [path("forecast/", ForecastView.as_view(), name="forecast")]
