"""The commands of docs/api.md, run as they stand."""

import json
import re
import shlex
import subprocess

from orders.models import Order
from orders.money import plain
from tests.processes import CHECKOUT, PERENNIAL, environment, shared_database_url


def test_from_token_to_first_recurring_order(live_server, settings, tmp_path):
    page = (CHECKOUT / "docs/api.md").read_text()
    script = "".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL))
    prelude = f'perennial() {{ {shlex.join(PERENNIAL)} "$@"; }}\n'

    done = subprocess.run(
        [
            "bash",
            "-euo",
            "pipefail",
            "-c",
            prelude + script.replace("http://127.0.0.1:8000", live_server.url),
        ],
        cwd=tmp_path,
        env=environment(
            DATABASE_URL=shared_database_url(),
            PERENNIAL_HOME=str(settings.PERENNIAL_HOME),
            no_proxy="*",
        ),
        capture_output=True,
        text=True,
        check=False,
        timeout=300,
    )

    assert done.returncode == 0, done.stdout + done.stderr
    answers = re.findall(r"```json\n(.*?)\n```", page, re.DOTALL)
    printed = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
    assert printed == [json.loads(answer) for answer in answers]
    assert [(order.recurring, plain(order.total)) for order in Order.objects.order_by("pk")] == [
        (False, "18.50"),
        (True, "37.00"),
    ]
