import io
import os
import subprocess

import pytest
from django.core.management import call_command
from django.db import transaction

from orders.models import Storefront
from subscriptions.management.base import PerennialCommand
from tests.processes import PERENNIAL, environment, perennial, shared_database_url


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_table_shows_users_text_as_text_on_unbroken_lines():
    out = io.StringIO()

    PerennialCommand(stdout=out).print_table("[b]T", [("[/red] :smile: \x1b[2J", "x" * 200)])

    assert out.getvalue() == f"[b]T\n [/red] :smile: \ufffd[2J  {'x' * 200}\n"


def test_progress_is_drawn_on_a_terminal_and_not_in_a_log(monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    out, terminal, log = io.StringIO(), Terminal(), io.StringIO()

    for stderr in (terminal, log):
        with PerennialCommand(stdout=out, stderr=stderr).progress() as progress:
            progress("[/rows]", 3, 4)

    assert "[/rows]" in terminal.getvalue()
    assert "3/4" in terminal.getvalue()
    assert out.getvalue() == log.getvalue() == ""


def test_an_unmigrated_database_says_what_to_run(tmp_path):
    result = perennial("process_subscriptions", cwd=tmp_path)

    assert result.returncode == 1
    assert result.stderr.endswith("Run `perennial migrate` first.\n")
    assert result.stderr.count("\n") == 1


def test_a_database_out_of_reach_is_one_line(tmp_path):
    url = f"sqlite:///{tmp_path}/no/such/folder"

    for command in ("process_subscriptions", "migrate"):
        result = perennial(command, cwd=tmp_path, DATABASE_URL=url)

        assert result.returncode == 1
        assert "Check DATABASE_URL" in result.stderr
        assert result.stderr.count("\n") == 1


def test_a_closed_pipe_ends_quietly(transactional_db, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)

    result = subprocess.run(
        [*PERENNIAL, "create_storefront", "shop"],
        cwd=tmp_path,
        env=environment(DATABASE_URL=shared_database_url()),
        stdout=writer,
        stderr=subprocess.PIPE,
        check=False,
    )
    os.close(writer)

    assert (result.returncode, result.stderr) == (141, b"")


def test_an_export_whose_reader_leaves_lets_go_of_the_database(shop_with_tea_due):
    class HeaderOnly(io.StringIO):
        def write(self, line):
            if self.getvalue():
                raise BrokenPipeError
            return super().write(line)

    shop_with_tea_due("shop", "--sandbox")

    with pytest.raises(BrokenPipeError) as _left:  # Its traceback keeps the rows alive.
        call_command("export_records", "subscriptions", stdout=HeaderOnly())

    with transaction.atomic(durable=True):  # Refused while the export's snapshot is open.
        assert Storefront.objects.update(name="Tea") == 1
