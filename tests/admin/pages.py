from django.contrib import admin
from django.urls import reverse


def open_every_page(client):
    """Each model's list, search, add page, and first and last row. Returns how many opened."""
    urls = [reverse("admin:index")]
    request = client.get(urls[0]).wsgi_request
    for model, page in admin.site._registry.items():
        name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
        urls += [reverse(f"{name}_changelist"), reverse(f"{name}_changelist") + "?q=a"]
        if page.has_add_permission(request):
            urls.append(reverse(f"{name}_add"))
        rows = page.get_queryset(request)
        urls += [reverse(f"{name}_change", args=[r.pk]) for r in {rows.first(), rows.last()} if r]
    for url in urls:
        assert client.get(url).status_code == 200, url
    return len(urls)
