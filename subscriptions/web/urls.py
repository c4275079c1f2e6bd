from subscriptions.web.account import urls as account
from subscriptions.web.people import urls as people
from subscriptions.web.store import urls as store

app_name = "shop"
urlpatterns = [*store.urlpatterns, *people.urlpatterns, *account.urlpatterns]
