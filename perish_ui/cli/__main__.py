"""`python -m perish_ui.cli` is the `perish` command."""

from perish_ui.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
