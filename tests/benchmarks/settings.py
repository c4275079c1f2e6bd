"""Perennial's settings, with the processor that `BENCHMARK_GATEWAY` names."""

import os

from config.settings import *  # noqa: F403
from config.settings import PERENNIAL_PROCESSORS

_gateway = os.environ.get("BENCHMARK_GATEWAY", "InstantProcessor")
PERENNIAL_PROCESSORS = PERENNIAL_PROCESSORS | {"sandbox": f"tests.benchmarks.gateways.{_gateway}"}
