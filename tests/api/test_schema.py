from io import StringIO

from django.core.management import call_command

from tests.processes import CHECKOUT


def test_the_committed_schema_is_current_and_has_no_warnings():
    generated = StringIO()
    call_command("spectacular", "--fail-on-warn", "--validate", stdout=generated)

    committed = (CHECKOUT / "docs/openapi.yaml").read_text()
    assert committed == generated.getvalue(), "Run `make openapi`, and review what has changed."
