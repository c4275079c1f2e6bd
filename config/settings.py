"""Settings, read from the environment or a `.env` file."""

from pathlib import Path

import django_stubs_ext
import environ

django_stubs_ext.monkeypatch()
env = environ.Env()

PERENNIAL_HOME = Path(env.str("PERENNIAL_HOME", "var")).resolve()
PERENNIAL_HOME.mkdir(parents=True, exist_ok=True)
PERENNIAL_HOOKS = {"default": "subscriptions.services.SubscriptionHooks"}
PERENNIAL_PROCESSORS = {
    "sandbox": "payments.processors.sandbox.SandboxProcessor",
    "po": "payments.processors.on_account.OnAccountProcessor",
}
PERENNIAL_BATCH_SIZE = env.int("PERENNIAL_BATCH_SIZE", 500)
SANDBOX_LEDGER = PERENNIAL_HOME / "sandbox-ledger.sqlite3"
SANDBOX_LATENCY_MS = env.int("SANDBOX_LATENCY_MS", 0)

SECRET_KEY = "replace-me"
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "djmoney",
    "django_celery_beat",
    "orders",
    "payments",
    "subscriptions",
]
DATABASES = {"default": env.db("DATABASE_URL", f"sqlite:///{PERENNIAL_HOME}/perennial.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
USE_TZ = True
TIME_ZONE = "UTC"
