"""The command line.

Exit status: 0 done; 1 a case failed or no design is feasible; 2 bad input,
missing software or a fault of the file system; 3 a fault in finfoam; 130 interrupted.
"""

import atexit
import errno
import gc
import io
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from finfoam.cli.commands import app
from finfoam.cli.output import complain

__all__ = ["main"]


def main(arguments: Sequence[str] | None = None) -> None:
    """Run one command, by default that of `sys.argv`, and exit with its status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # not every console can show Δp
    # The libraries' imports make a million lasting objects, which the collector need not revisit.
    gc.set_threshold(100_000, 50)
    atexit.register(gc.freeze)
    try:
        app(args=arguments, prog_name="finfoam")
    except Exception as error:
        if os.environ.get("FINFOAM_TRACEBACK"):
            raise
        _exit_with(error)


def _exit_with(error: Exception) -> NoReturn:
    from finfoam.core import FinfoamError, SolverError

    if isinstance(error, FinfoamError):
        complain(str(error))
        sys.exit(1 if isinstance(error, SolverError) else 2)
    if isinstance(error, OSError):
        cause = ": ".join(map(str, filter(None, [error.strerror or error, error.filename])))
        is_full = error.errno in (errno.ENOSPC, errno.EDQUOT)
        hint = " Free some and repeat the command; finished cases are kept." if is_full else ""
        complain(f"{cause}.{hint}")
        sys.exit(2)
    complain(
        f"A fault in finfoam: {type(error).__name__}: {error}\n"
        "Set FINFOAM_TRACEBACK=1 to see where, and please report it."
    )
    sys.exit(3)
