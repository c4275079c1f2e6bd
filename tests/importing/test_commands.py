import pytest
import time_machine
from django.core.management import CommandError, call_command

from tests.importing.files import SAMPLES, noon


def test_the_summary_ends_with_what_is_due(shop, capsys):
    with time_machine.travel(noon("2027-02-20")):
        call_command("import_subscriptions", SAMPLES / "subscriptions.csv", storefront="shop")

    assert capsys.readouterr().out.endswith(
        "6 subscriptions are already due, for EUR 1250.00 and JPY 2940 and USD 1375.20.\n"
    )


def test_the_catalogue_summary_counts_what_was_created(shop, capsys):
    call_command("import_catalog", SAMPLES / "catalog.csv", storefront="shop")

    assert "Products 4 0 0" in " ".join(capsys.readouterr().out.split())


@pytest.mark.parametrize(
    ("command", "name", "message"),
    [
        ("import_subscriptions", "missing.csv", "No such file"),
        ("import_subscriptions", "", "a folder"),
        ("import_subscriptions", "catalog.csv", "lacks these columns: reference"),
        ("import_catalog", "subscriptions.csv", "Use import_subscriptions"),
    ],
)
def test_the_wrong_file_gets_a_message(shop, command, name, message):
    with pytest.raises(CommandError, match=message):
        call_command(command, SAMPLES / name, storefront="shop")
