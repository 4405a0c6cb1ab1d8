"""The browser's scripts, which Streamlit sends again with every run."""

from pathlib import Path


def read_script(path: Path) -> str:
    """Without indentation and lines of comment, about a fifth of it. A script must have no multi-line string."""
    lines = (line.strip() for line in path.read_text(encoding="utf-8").splitlines())
    return "\n".join(line for line in lines if line and not line.startswith("//"))
