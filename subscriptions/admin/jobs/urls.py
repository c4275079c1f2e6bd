from django.urls import path

from subscriptions.admin.jobs.imports import ConfirmView, UploadView
from subscriptions.admin.jobs.views import JobView

urlpatterns = [
    path("import/", UploadView.as_view(), name="import"),
    path("import/<slug:key>/", ConfirmView.as_view(), name="import_confirm"),
    path("jobs/<slug:key>/", JobView.as_view(), name="job"),
]
