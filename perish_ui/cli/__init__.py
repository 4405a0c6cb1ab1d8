"""The `perish` command. Bad input exits 2 with one plain sentence."""

import argparse
import io
import sys
from collections.abc import Sequence
from typing import NoReturn

from perish_ui.cli import fit, plan, serve, solve

_COMMANDS = {"solve": solve, "fit": fit, "plan": plan}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message[:1].upper()}{message[1:]} (see {self.prog} --help).")


def main(argv: Sequence[str] | None = None) -> int:
    parser = _Parser(prog="perish", description=serve.__doc__)
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a legacy console lacks some signs
    try:
        arguments, rest = parser.parse_known_args(argv)
        # argparse gives up on name=value words that come after an option.
        if rest and (arguments.run is not solve.run or any(word.startswith("-") for word in rest)):
            parser.error(f"unknown arguments: {' '.join(rest)}")
        if rest:
            arguments.settings += rest
        arguments.run(arguments)
    except ValueError as error:
        print(error, file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
