"""With no command, start the dashboard."""

import argparse
import os
import sys

from perish_ui.runtime.locations import APP


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    parser.add_argument("--port", type=int, help="the port to listen on (default: the first free one from 8501)")


def run(arguments: argparse.Namespace) -> None:
    options = ["--server.address", arguments.host]
    if arguments.port is not None:
        if not 1 <= arguments.port <= 65535:
            raise ValueError(f"--port must be from 1 to 65535, not {arguments.port}.")
        options += ["--server.port", str(arguments.port)]
    from streamlit.web.cli import main

    # Streamlit reads the configuration beside the script only when the script is named in sys.argv.
    sys.argv = ["streamlit", "run", os.fspath(APP), *options]
    main()
