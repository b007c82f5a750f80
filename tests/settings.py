"""The real settings, kept away from any real data. DATABASE_URL selects PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_data_dir = tempfile.mkdtemp(prefix="counterfoil-test-")
atexit.register(shutil.rmtree, _data_dir, ignore_errors=True)

for _name in [name for name in os.environ if name.startswith("COUNTERFOIL_")]:
    del os.environ[_name]
os.environ.pop("REDIS_URL", None)
os.environ.pop("EMAIL_URL", None)
os.environ["COUNTERFOIL_DATA_DIR"] = _data_dir

from counterfoil.settings import *  # noqa: E402, F403
from counterfoil.settings import DATA_DIR, DATABASES  # noqa: E402

# A file rather than memory, so that threads meet SQLite's real locking.
_is_sqlite = "sqlite" in DATABASES["default"]["ENGINE"]
DATABASES["default"]["TEST"] = {
    "NAME": str(DATA_DIR / "test.sqlite3") if _is_sqlite else f"counterfoil_test_{os.getpid()}"
}
DATABASES["default"]["CONN_MAX_AGE"] = 0
if _is_sqlite:
    # No test here cuts the power. Servers that tests start have the real settings.
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 2000

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
# Otherwise every test client would scan all static files before its first request.
WHITENOISE_AUTOREFRESH = True
