"""The scc-kit command. A command imports what it needs only when it runs, so that start-up is quick."""

import io
import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import asdict
from importlib import import_module

from scc_kit.cli.output import print_json, tell
from scc_kit.cli.parser import parse
from scc_kit.core.errors import PlanError, PlanWarning

FAILED, UNUSABLE_INPUT, INTERRUPTED = 1, 2, 130
DEBUG = "SCC_KIT_DEBUG"


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console may lack the letters of a name
            stream.reconfigure(errors="backslashreplace")
    options = parse(arguments)
    module, function = options.run.split(".")
    options.warnings = []

    def show_warning(message: Warning | str, *_: object) -> None:
        options.warnings.append(str(message))
        tell(f"Warning: {message}")

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", PlanWarning)
            warnings.showwarning = show_warning  # type: ignore[assignment]
            code = getattr(import_module(f"scc_kit.cli.{module}"), function)(options)
        sys.stdout.flush()
        return code
    except KeyboardInterrupt:
        tell("Interrupted.")
        return INTERRUPTED
    except BrokenPipeError:  # such as `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        if os.environ.get(DEBUG):
            raise
        return _report(error, getattr(options, "json", False), options.warnings)


def _report(error: Exception, as_json: bool, warned: list[str]) -> int:
    message, code = str(error), UNUSABLE_INPUT
    if isinstance(error, OSError) and error.filename:
        message = f"{error.filename}: {error.strerror}."
    elif isinstance(error, MemoryError):
        message, code = "There is not enough memory for this.", FAILED
    elif not isinstance(error, ValueError | TypeError | OSError):
        message = f"The kit failed with {type(error).__name__}: {error}\nSet {DEBUG}=1 to see where."
        code = FAILED
    tell(f"Error: {message}")
    if as_json:
        problems = error.problems if isinstance(error, PlanError) else []
        print_json(error=message, problems=[asdict(problem) for problem in problems], warnings=warned)
    return code
