"""Time one run over due combined subscriptions, and check what it wrote.

    createdb perennial_benchmark
    DATABASE_URL=postgresql://127.0.0.1/perennial_benchmark python -m tests.benchmarks.cycle 10000

It needs an empty database. Each subscription has an account, a card and two addresses of its own.
It times the real command in a process of its own, and within that the run, as the run recorded it.
Prints one line of JSON.
"""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

PERENNIAL = [sys.executable, str(Path(__file__).parents[2] / "manage.py")]
DUE = "2027-03-01"


def perennial(*arguments):
    return subprocess.run([*PERENNIAL, *arguments], check=True, stdout=subprocess.PIPE).stdout


def row(number):
    return {
        "reference": f"S-{number}",
        "account": f"A-{number}",
        "sku": f"SKU-{number % 20}",
        "quantity": 2,
        "unit_price": "10.00",
        "start_date": DUE,
        "order_every": "1 month",
        "installment_every": "with order",
        "payment_type": "sandbox",
        "payment_token": f"ok:{number}",
        "ship_address1": f"{number} Mill St",
        "ship_city": "Portland",
        "ship_country": "US",
    }


def populate(count, folder):
    path = Path(folder, "subscriptions.csv")
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, row(0))
        writer.writeheader()
        writer.writerows(map(row, range(count)))
    perennial("migrate")
    perennial("create_storefront", "benchmark", "--sandbox")
    perennial("import_subscriptions", str(path), "--storefront", "benchmark")
    analyse = "from django.db import connection; connection.cursor().execute('ANALYZE')"
    perennial("shell", "--command", analyse)


def timed_run():
    began = time.perf_counter()
    command = [*PERENNIAL, "process_subscriptions", "--as-of", DUE]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, "The run failed."
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def recorded_seconds():
    duration = "run = Run.objects.get(); print((run.finished_at - run.started_at).total_seconds())"
    return float(perennial("shell", "--verbosity", "0", "--command", duration))


def main(count):
    with TemporaryDirectory() as home:
        os.environ["PERENNIAL_HOME"] = home
        populate(count, home)
        seconds, megabytes = timed_run()
        run_seconds = recorded_seconds()
        for kind, column in (("orders", "total"), ("sandbox-charges", "amount")):
            rows = csv.DictReader(perennial("export_records", kind).decode().splitlines())
            assert [row[column] for row in rows] == ["20.00"] * count, f"The {kind} are wrong."
    figures = {
        "run_per_second": count / run_seconds,
        "command_per_second": count / seconds,
        "megabytes": megabytes,
    }
    rounded = {name: round(figure, 1) for name, figure in figures.items()}
    sys.stdout.write(json.dumps({"subscriptions": count, **rounded}) + "\n")


if __name__ == "__main__":
    main(int(sys.argv[1]))
