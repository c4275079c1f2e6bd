"""Reading and sending a model's page, as a browser would."""


def rows(prefix, *entered):
    """New rows of an inline."""
    data = {f"{prefix}-TOTAL_FORMS": len(entered), f"{prefix}-INITIAL_FORMS": 0}
    for index, row in enumerate(entered):
        data |= {f"{prefix}-{index}-{name}": value for name, value in row.items()}
    return data


def as_shown(client, url):
    """What sending the page untouched would post."""
    page = client.get(url).context
    forms = [page["adminform"].form]
    for inline in page["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset]
    values = {field.html_name: field.value() for form in forms for field in form}
    return {name: v for name, v in values.items() if v is not None and v is not False}


def errors(answer):
    """By the field's name on the page; those of a whole form or inline under its prefix."""
    assert answer.status_code == 200
    formsets = [inline.formset for inline in answer.context["inline_admin_formsets"]]
    forms = [answer.context["adminform"].form, *(form for each in formsets for form in each)]
    found = {form.add_prefix(name): e[0] for form in forms for name, e in form.errors.items()}
    return found | {f.prefix: f.non_form_errors()[0] for f in formsets if f.non_form_errors()}
