"""Two other Python billing systems, each in an environment of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.benchmarks.installation import SERVER, database

_HERE = Path(__file__).parent
_SILVER = ("django-silver==0.11.1", "setuptools<70", "psycopg2-binary==2.9.12")
_TRYTON = ("trytond-sale-subscription==8.2.0", "proteus==8.2.0", "psycopg[binary,pool]==3.3.10")


def silver(count):
    """Subscriptions a second."""
    python = _environment("silver", os.environ.get("PYTHON39", "python3.9"), _SILVER)
    with database() as name:
        return _per_second(python, "silver_cycle.py", f"{SERVER}/{name}", count)


def tryton(count):
    python = _environment("tryton", sys.executable, _TRYTON)
    return _per_second(python, "tryton_cycle.py", f"{SERVER}/", count)


def _environment(name, python, packages):
    folder = Path(sys.prefix, "peers", name)
    if not (folder / ".installed").exists():
        try:
            subprocess.run([python, "-m", "venv", folder], check=True)
        except (OSError, subprocess.CalledProcessError):
            sys.exit(f"{python} cannot set up {name}. For Silver, set PYTHON39 to a Python 3.9.")
        subprocess.run([folder / "bin/pip", "install", "--quiet", *packages], check=True)
        (folder / ".installed").touch()
    return folder / "bin/python"


def _per_second(python, script, url, count):
    output = subprocess.check_output([python, _HERE / script, url, str(count)])
    return json.loads(output.splitlines()[-1])["per_second"]
