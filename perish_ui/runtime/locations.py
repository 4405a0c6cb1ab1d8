"""Where the dashboard's entry file is: inside the package when installed from a wheel, beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_INSTALLED = _PACKAGE / "dashboard" / "app.py"

APP = _INSTALLED if _INSTALLED.exists() else _PACKAGE.parent / "app.py"
