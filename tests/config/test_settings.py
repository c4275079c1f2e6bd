import errno
import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest.mock import Mock

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import connection

from config import environment
from config.home import make_home, stored_secret_key
from tests.processes import perennial


def show(expression, cwd, **variables):
    code = f"from django.conf import settings as s; print({expression})"
    result = perennial("shell", "--no-imports", "-c", code, cwd=cwd, **variables)
    assert result.stderr == ""
    return result.stdout.strip()


def test_a_fresh_installation_is_private_and_writes_under_var(tmp_path):
    shown = show("s.DEBUG, s.ALLOWED_HOSTS, s.DATABASES['default']['NAME']", tmp_path)

    assert shown == f"False ['localhost', '127.0.0.1', '[::1]'] {tmp_path}/var/perennial.sqlite3"
    assert (tmp_path / "var/secret-key").stat().st_mode & 0o777 == 0o600


def test_dotenv_names_a_shops_settings_and_templates_and_the_environment_beats_it(tmp_path):
    (tmp_path / "shop.py").write_text("from config.settings import *\nSHOP = 'ours'\n")
    (tmp_path / "pages/admin").mkdir(parents=True)
    (tmp_path / "pages/admin/base_site.html").write_text("our page")
    (tmp_path / ".env").write_text(
        "DJANGO_SETTINGS_MODULE=shop\nPERENNIAL_TEMPLATES=pages\n"
        "ALLOWED_HOSTS=a.example, b.example\nPERENNIAL_BATCH_SIZE=7\nALLOW_PLAIN_HTTP=true\n"
    )
    page = "__import__('django.template.loader').template.loader.render_to_string"
    expression = f"s.SHOP, s.ALLOWED_HOSTS, s.PERENNIAL_BATCH_SIZE, {page}('admin/base_site.html')"

    shown = show(expression, tmp_path, PERENNIAL_BATCH_SIZE="9")

    assert shown == "ours ['a.example', 'b.example'] 9 our page"


@pytest.fixture
def load_dotenv(monkeypatch, tmp_path):
    """Gives the variables that a `.env` with these bytes sets."""

    def load(content):
        if content is not None:
            (tmp_path / ".env").write_bytes(content)
        environment.load_dotenv()
        return variables

    variables = {}
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("environ.Env.ENVIRON", variables)
    return load


def test_dotenv_has_quotes_and_comments_as_a_shell_does(load_dotenv):
    content = b"  # Ours\r\n \r\nA=a#b # note\nexport B='a # b' # it's\n C=\"a \\\" b\" \nD= # none"

    assert load_dotenv(content) == {"A": "a#b", "B": "a # b", "C": 'a " b', "D": ""}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"A=1\nDATABASE_URL = hunter2", r"^Line 2 of \S+ must look like NAME=value or \S+$"),
        (b'A="abc', "^Line 1 of"),
        (b"A='a # b", "^Line 1 of"),
        (b'A="Shop #1" <a@b.example>', "^Line 1 of"),
        (b"EMAIL_FROM=Caf\xe9", "Save it as UTF-8"),
    ],
)
def test_a_dotenv_that_is_not_understood_is_refused(load_dotenv, content, message):
    with pytest.raises(ImproperlyConfigured, match=message):
        load_dotenv(content)


@pytest.mark.parametrize("make", [Path.mkdir, lambda path: path.symlink_to("gone")])
def test_a_dotenv_that_is_no_file_is_refused(monkeypatch, tmp_path, make):
    monkeypatch.chdir(tmp_path)
    make(tmp_path / ".env")

    with pytest.raises(ImproperlyConfigured, match=r"Cannot read \S+\.env"):
        environment.load_dotenv()


def test_a_virtualenv_may_be_named_dotenv(load_dotenv, tmp_path):
    (tmp_path / ".env").mkdir()
    (tmp_path / ".env/pyvenv.cfg").touch()

    assert load_dotenv(None) == {}


def test_another_users_dotenv_does_not_leave_the_defaults_in_force(load_dotenv, monkeypatch):
    denied = PermissionError(errno.EACCES, os.strerror(errno.EACCES))  # Root can read any file.
    monkeypatch.setattr(Path, "read_text", Mock(side_effect=denied))

    with pytest.raises(ImproperlyConfigured, match=r"\.env \(Permission denied\)"):
        load_dotenv(b"A=1")


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("DEBUG", "maybe", "DEBUG must be true or false"),
        ("PERENNIAL_BATCH_SIZE", "0", "PERENNIAL_BATCH_SIZE must be a whole number from 1"),
        ("LOG_FORMAT", "xml", "LOG_FORMAT must be one of json, text"),
        ("SITE_URL", "http://shop.example.com", "“shop.example.com” would be served over plain"),
        ("DJANGO_SETTINGS_MODULE", "nowhere", "Cannot load the settings “nowhere”"),
    ],
)
def test_a_bad_setting_is_one_line(tmp_path, name, value, message):
    result = perennial("process_subscriptions", cwd=tmp_path, **{name: value})

    assert result.returncode == 1
    assert result.stderr.startswith(message)
    assert result.stderr.count("\n") == 1


@pytest.mark.parametrize("url", ["nonsense", "mysql://a:hunter2@h/d", "postgres://a:hunter2@h:x/d"])
def test_a_bad_database_url_is_refused_without_showing_its_password(monkeypatch, tmp_path, url):
    monkeypatch.setenv("SOME_URL", url)

    with pytest.raises(ImproperlyConfigured, match="SOME_URL must look like") as refusal:
        environment.database("SOME_URL", tmp_path)

    assert "hunter2" not in str(refusal.value)


def test_a_home_that_is_a_file_is_refused(tmp_path):
    (tmp_path / "file").touch()

    with pytest.raises(ImproperlyConfigured, match="PERENNIAL_HOME: cannot use"):
        make_home(str(tmp_path / "file"))


def test_simultaneous_starts_agree_on_one_secret_key(tmp_path):
    with ThreadPoolExecutor(16) as pool:
        (key,) = set(pool.map(stored_secret_key, [tmp_path] * 16))

    assert len(key) >= 50
    assert [path.name for path in tmp_path.iterdir()] == ["secret-key"]


@pytest.mark.sqlite
def test_sqlite_is_a_file_in_wal_mode_with_immediate_transactions(db):
    with connection.cursor() as cursor:
        assert cursor.execute("PRAGMA journal_mode").fetchone() == ("wal",)
    assert connection.transaction_mode == "IMMEDIATE"


def test_the_admin_has_its_styles_without_collectstatic(client):
    assert client.get("/static/admin/css/base.css").status_code == 200
