"""Settings, read from the environment or from `.env` in the current folder.

A shop's own settings module starts with `from config.settings import *`.
"""

import os
from datetime import timedelta
from pathlib import Path

import django_stubs_ext
from celery.schedules import crontab

from config import environment as _env
from config import exposure as _exposure
from config.home import make_home, stored_secret_key

django_stubs_ext.monkeypatch()
_env.load_dotenv()

# Perennial

PERENNIAL_HOME = make_home(_env.text("PERENNIAL_HOME", "var"))
PERENNIAL_HOOKS = {"default": "subscriptions.services.SubscriptionHooks"}
PERENNIAL_PROCESSORS = {
    "sandbox": "payments.processors.sandbox.SandboxProcessor",
    "po": "payments.processors.on_account.OnAccountProcessor",
    "stripe": "payments.processors.stripe.StripeProcessor",
}
PERENNIAL_BATCH_SIZE = _env.number("PERENNIAL_BATCH_SIZE", 500, least=1, most=10_000)
PERENNIAL_RUN_OVERDUE_HOURS = _env.number("RUN_OVERDUE_HOURS", 2, least=1, most=744)
PERENNIAL_NOTICE_DAYS = {
    notice: _env.number(f"NOTICE_DAYS_{notice.upper()}", days, least=0, most=365)
    for notice, days in {
        "delivery": 3,
        "phase_end": 7,
        "renewal": 21,
        "price_change": 30,
        "card_expiry": 30,
    }.items()
}
PERENNIAL_KEEP_DAYS = {
    kind: _env.number(f"KEEP_DAYS_{kind.upper()}", days, least=1, most=36_500)
    for kind, days in {
        "events": 400,
        "webhooks": 30,
        "emails": 400,
        "runs": 90,
        "idempotency_keys": 30,
        "invitations": 30,
    }.items()
}
SITE_URL = _env.site("SITE_URL", "http://127.0.0.1:8000")
SANDBOX_SENDS_EMAIL = _env.flag("SANDBOX_SENDS_EMAIL")
SANDBOX_LEDGER = PERENNIAL_HOME / "sandbox-ledger.sqlite3"
SANDBOX_LATENCY_MS = _env.number("SANDBOX_LATENCY_MS", 0, least=0, most=600_000)
WEBHOOKS_ALLOW_PRIVATE_ADDRESSES = _env.flag("WEBHOOKS_ALLOW_PRIVATE_ADDRESSES")
WEBHOOKS_TIMEOUT_SECONDS = _env.number("WEBHOOKS_TIMEOUT_SECONDS", 15, least=1, most=60)
STRIPE_API_BASE = "https://api.stripe.com"

# Security

_https = SITE_URL.startswith("https://")
DEBUG = _env.flag("DEBUG")
SECRET_KEY = _env.text("SECRET_KEY") or stored_secret_key(PERENNIAL_HOME)
ALLOWED_HOSTS = _env.words("ALLOWED_HOSTS") or _exposure.hosts_of(SITE_URL)
_exposure.refuse_if_unsafe(
    ALLOWED_HOSTS, SECRET_KEY, plain_http=not (_https or _env.flag("ALLOW_PLAIN_HTTP"))
)
CSRF_TRUSTED_ORIGINS = _env.words("CSRF_TRUSTED_ORIGINS", SITE_URL if _https else "")
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = SECURE_SSL_REDIRECT = _https
SECURE_HSTS_SECONDS = 365 * 24 * 60 * 60 if _https else 0
# HSTS for subdomains, and preloading it, would bind sites that are not Perennial's to decide for.
SILENCED_SYSTEM_CHECKS = ["security.W005", "security.W021"]
TRUSTED_PROXIES = _env.number("TRUSTED_PROXIES", 0, least=0, most=10)
SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https") if TRUSTED_PROXIES else None

# Django

INSTALLED_APPS = [
    "subscriptions",
    "payments",
    "orders",
    "unfold",
    "unfold.contrib.filters",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_celery_beat",
    "django_filters",
    "djmoney",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "knox",
    "rest_framework",
]
MIDDLEWARE = [
    "config.health.health_middleware",
    "config.proxies.client_address_middleware",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "subscriptions.admin.language.english_middleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "config.urls"
WSGI_APPLICATION = "config.wsgi.application"

DATABASES = {"default": _env.database("DATABASE_URL", PERENNIAL_HOME / "perennial.sqlite3")}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
# In files, so that every process counts the mails to an address in one place.
CACHES = {
    "default": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": PERENNIAL_HOME / "cache",
        "OPTIONS": {"MAX_ENTRIES": 10_000},
    }
}

LOGIN_REDIRECT_URL = "admin:index"  # Unfold's login form leaves out where to go next.
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# Counted per login and address together, so that a stranger cannot lock a customer out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_RESET_ON_SUCCESS = True
AXES_DISABLE_ACCESS_LOG = True
AXES_ENABLE_ADMIN = False
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("de", "Deutsch")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 60 * 60
TIME_ZONE = "UTC"
USE_TZ = True
FORMAT_MODULE_PATH = "config.formats"

# The wheel carries the checkout's templates/ inside this package.
_package = Path(__file__).resolve().parent
_templates = (_package if (_package / "templates").is_dir() else _package.parent) / "templates"
_own_templates = _env.text("PERENNIAL_TEMPLATES")
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [Path(_own_templates).resolve(), _templates] if _own_templates else [_templates],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ]
        },
    }
]

STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True  # Serves straight from the apps, with no collectstatic step.

globals().update(_env.email("EMAIL_URL", PERENNIAL_HOME / "mail"))
DEFAULT_FROM_EMAIL = _env.sender("EMAIL_FROM", "shop@localhost")
EMAIL_TIMEOUT = 30

# Logs

_unwatched = _https and not os.isatty(2)
LOG_FORMAT = _env.choice("LOG_FORMAT", "json" if _unwatched else "text", among=("json", "text"))
LOG_DETAILS = _env.flag("LOG_DETAILS") or DEBUG
_level = _env.choice(
    "LOG_LEVEL", "info" if LOG_FORMAT == "json" else "warning", among=("info", "warning", "error")
).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "config.logs.JSONFormatter", "details": LOG_DETAILS},
        "text": {"()": "config.logs.TextFormatter", "details": LOG_DETAILS},
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": LOG_FORMAT}},
    "root": {"handlers": ["stderr"], "level": "ERROR" if _level == "ERROR" else "WARNING"},
    "loggers": {
        **{name: {"level": _level} for name in ("config", "orders", "payments", "subscriptions")},
        # Django's own handlers report a failed request only when DEBUG is on.
        "django": {"handlers": [], "level": "ERROR"},
        # Its workers quote the requests that they refuse.
        "gunicorn.error": {"handlers": ["stderr"], "propagate": False},
        # Below WARNING, the Stripe SDK logs addresses that hold tokens.
        "stripe": {"level": "WARNING"},
    },
}

# Back office

UNFOLD = {
    "SITE_TITLE": "Perennial",
    "SITE_HEADER": "Perennial",
    "SITE_SYMBOL": "potted_plant",
    "SITE_URL": None,
    "SITE_FAVICONS": [{"rel": "icon", "href": "data:,"}],
    "STYLES": [f"{STATIC_URL}office/office.css"],
    "COLORS": {
        "primary": {
            "50": "#ecfdf5",
            "100": "#d1fae5",
            "200": "#a7f3d0",
            "300": "#6ee7b7",
            "400": "#34d399",
            "500": "#10b981",
            "600": "#047857",
            "700": "#065f46",
            "800": "#064e3b",
            "900": "#033b2d",
            "950": "#022c22",
        }
    },
    "DASHBOARD_CALLBACK": "subscriptions.admin.overview.dashboard.dashboard",
    "SIDEBAR": {"navigation": "subscriptions.admin.navigation.sidebar"},
}

# REST API

API_REQUESTS_PER_MINUTE = _env.number("API_REQUESTS_PER_MINUTE", 1200, least=1, most=1_000_000)
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["subscriptions.api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["subscriptions.api.authentication.TokenAllowsMethod"],
    "DEFAULT_THROTTLE_CLASSES": ["subscriptions.api.limits.Throttle"],
    "DEFAULT_PARSER_CLASSES": ["subscriptions.api.limits.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_PAGINATION_CLASS": "subscriptions.api.paging.CursorPaging",
    "DEFAULT_SCHEMA_CLASS": "subscriptions.api.openapi.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "subscriptions.api.errors.handle",
    "NUM_PROXIES": 0,  # REMOTE_ADDR is already the client's: see TRUSTED_PROXIES.
}
# The default, but migrations look for it here.
KNOX_TOKEN_MODEL = "knox.AuthToken"  # noqa: S105 (a model's name)
REST_KNOX = {"AUTH_HEADER_PREFIX": "Bearer", "TOKEN_TTL": None}
SPECTACULAR_SETTINGS = {
    "TITLE": "Perennial",
    "DESCRIPTION": "Sell and manage subscriptions, and take their orders.",
    "VERSION": "1",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "ENUM_NAME_OVERRIDES": {
        "CheckoutStatus": "subscriptions.api.checkout_shapes.CheckoutStatus",
        "EventType": "subscriptions.models.EventType",
        "OrderStatus": "orders.models.OrderStatus",
        "PaymentStatus": "payments.models.PaymentStatus",
        "RunStatus": "subscriptions.models.RunStatus",
        "SubscriptionStatus": "subscriptions.models.Status",
        "WebhookDeliveryStatus": "subscriptions.models.DeliveryStatus",
    },
}

# Celery

CELERY_BROKER_URL = _env.text("CELERY_BROKER_URL", "redis://127.0.0.1:6379/0")
CELERY_BEAT_SCHEDULER = "django_celery_beat.schedulers:DatabaseScheduler"
CELERY_BEAT_SCHEDULE = {
    "Send emails": {
        "task": "subscriptions.send_waiting_emails",
        "schedule": 60,
        "options": {"expire_seconds": 60},
    },
    "Send webhooks": {
        "task": "subscriptions.send_waiting_webhooks",
        "schedule": 10,
        "options": {"expire_seconds": 10},
    },
    "Prune": {"task": "subscriptions.prune_old_rows", "schedule": crontab(hour=3, minute=40)},
}
# A worker serves both unless `-Q` chooses. With one for each, no endpoint can hold up a run.
CELERY_TASK_QUEUES: dict[str, dict[str, str]] = {"celery": {}, "webhooks": {}}
CELERY_TASK_ROUTES = {"subscriptions.send_waiting_webhooks": {"queue": "webhooks"}}
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_PREFETCH_MULTIPLIER = 1  # Runs are long, so none should wait behind another.
