"""`python -m tests.simulation`: each seed in a process and a SQLite database of its own."""

import argparse
import gc
import multiprocessing
import os
import sys
import tempfile
import time
from collections import Counter
from functools import partial
from pathlib import Path

import django
from django.conf import settings
from django.core.management import call_command

from tests.simulation.safeguards import SAFEGUARDS

_MEMORY = Path("/dev/shm")  # noqa: S108 - Only to make a private folder in.
_LEAST_CYCLES, _LEAST_FAULTS = 100_000, 10_000


def simulate(options, seed):
    with tempfile.TemporaryDirectory(dir=_MEMORY if _MEMORY.is_dir() else None) as home:
        os.environ.update(
            PERENNIAL_HOME=home, DATABASE_URL="", DEBUG="", DJANGO_SETTINGS_MODULE="config.settings"
        )
        django.setup()
        from tests.simulation import world

        for name in options.without:
            SAFEGUARDS[name]()
        # Tables straight from the models: it is quicker, and lets constraints be taken out.
        labels = [app.rpartition(".")[2] for app in settings.INSTALLED_APPS]
        settings.MIGRATION_MODULES = dict.fromkeys(labels)
        call_command("migrate", run_syncdb=True, verbosity=0)
        gc.freeze()
        report = world.World(seed, getattr(world, options.size.upper())).live()
    figures = Counter(
        subscriptions=report.subscriptions,
        cycles=report.cycles,
        movements=report.movements,
        faults=report.faults.total(),
        crashes=sum(n for kind, n in report.faults.items() if kind.startswith("crash")),
    )
    figures["seconds of CPU"] = round(time.process_time())
    return seed, figures, report.faults + report.actions, report.findings and report.failure()


def say(text):
    sys.stdout.write(f"{text}\n")
    sys.stdout.flush()


def listed(figures):
    return ", ".join(f"{number:,} {name}" for name, number in figures.items())


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.simulation", description=__doc__)
    parser.add_argument("--size", choices=("short", "long"), default="long")
    parser.add_argument(
        "--seed", type=int, nargs="+", help="by default 0 and 1; an odd one has catch_up=one"
    )
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--without", nargs="+", choices=SAFEGUARDS, default=[])
    parser.add_argument("--must-find", metavar="KIND", help="succeed only on such a finding")
    options = parser.parse_args()
    started, figures, happened, failures = time.monotonic(), Counter(), Counter(), []
    with multiprocessing.Pool(options.jobs, maxtasksperchild=1) as pool:
        results = pool.imap_unordered(partial(simulate, options), options.seed or (0, 1))
        for seed, own_figures, own_events, failure in results:
            say(failure or f"Seed {seed} passed: {listed(own_figures)}")
            figures.update(own_figures)
            happened.update(own_events)
            failures += [failure] if failure else []
    if options.must_find:
        return not any(f"\n{options.must_find} (" in failure for failure in failures)
    for kind, number in sorted(happened.items()):
        say(f"{number:8,} {kind}")
    say(f"In all: {listed(figures)}, {time.monotonic() - started:.0f} s. {len(failures)} failed.")
    too_few = figures["cycles"] < _LEAST_CYCLES or figures["faults"] < _LEAST_FAULTS
    if too_few and options.size == "long" and not options.seed:
        return f"The long run needs {_LEAST_CYCLES:,} cycles and {_LEAST_FAULTS:,} faults."
    return bool(failures)


if __name__ == "__main__":
    sys.exit(main())
