"""The real settings, with gates at which a test can hold the process."""

from config.settings import *  # noqa: F403
from config.settings import PERENNIAL_PROCESSORS

PERENNIAL_HOOKS = {"default": "tests.real_processes.gates.GatedHooks"}
PERENNIAL_PROCESSORS = PERENNIAL_PROCESSORS | {"sandbox": "tests.real_processes.gates.GatedSandbox"}
