"""The `perish` command. Whatever goes wrong, it ends with one plain sentence and no traceback."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from perish_core import __version__
from perish_ui.cli import backtest, fit, order, plan, prices, serve, solve, streams
from perish_ui.cli.long_jobs import UnfinishedError

_COMMANDS = {"solve": solve, "prices": prices, "fit": fit, "plan": plan, "order": order, "backtest": backtest}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message[:1].upper()}{message[1:]} (see {self.prog} --help).")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command in `argv`, by default this process's own, and return its exit status.

    The status is 0 for success, 1 for unfinished work, 2 for bad input, 130 after Ctrl-C, and 141 if the reader of the
    output has gone. The last two are what a shell reports for SIGINT and SIGPIPE.
    """
    streams.tolerate_any_encoding()
    try:
        arguments = _parse(argv)
        arguments.run(arguments)
        print(end="", flush=True)  # a fault in writing must show here, not as Python exits
    except ValueError as error:
        return _failed(str(error), 2)
    except UnfinishedError as error:
        return _failed(str(error), error.status)
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        return 141 if streams.is_broken_pipe(error) else _failed(f"Perish had to stop: {error}.", 1)
    finally:
        streams.drop_unwritable_output()
    return 0


def _failed(sentence: str, status: int) -> int:
    with suppress(OSError):
        print(sentence, file=sys.stderr)
    return status


def _parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(prog="perish", description=serve.__doc__)
    parser.add_argument("--version", action="version", version=f"perish {__version__}")
    serve.add_arguments(parser)
    parser.set_defaults(run=serve.run)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, module in _COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=summary)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    arguments, rest = parser.parse_known_args(argv)
    # argparse gives up on name=value words that come after an option.
    if rest and (arguments.run is not solve.run or any(word.startswith("-") for word in rest)):
        parser.error(f"unknown arguments: {' '.join(rest)}")
    if rest:
        arguments.settings += rest
    return arguments
