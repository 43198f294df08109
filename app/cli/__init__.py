"""The command line: `wgpu-skybox`, or `python run.py` in a checkout."""

import errno
import io
import logging
import os
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn, TextIO

from ..base.errors import OUT_OF_MEMORY, GpuLostError, SetupError, ShaderError, SkyError, SkyWarning
from ..base.progress import complain
from ..base.spelling import on_command_line
from ..gpu.failures import LOST, explained_gpu_failures, says_lost


def main_and_exit() -> NoReturn:
    """Run the command, and end the process with its status."""
    status = main()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, and change the status to 120
            _discard_output(stream)
    sys.exit(status)


def main(arguments: Sequence[str] | None = None) -> int:
    """Return the exit status: 2 for a wrong call or unusable input, 1 for other failures."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    command = words.pop(0) if words[:1] in (["convert"], ["info"]) else "view"
    _stop_cleanly_on_signals()
    _print_any_character()
    loss = _LossReport()
    # Filter the handler, not wgpu's logger: wgpu fails to import if its logger already exists.
    log = logging.lastResort or logging.Handler()
    log.addFilter(loss)
    try:
        with warnings.catch_warnings(action="always", category=SkyWarning):
            warnings.showwarning = _show_warning
            with on_command_line(), explained_gpu_failures():
                # Import inside the `try`, so that Ctrl-C during start-up prints no traceback.
                import_module(f".{command}", __name__).run(words)
            print(end="", flush=True)  # so that a failure to write is reported below
    except SkyError as error:
        return _fail(error, 2)
    except GpuLostError:
        return loss.report()
    except (SetupError, ShaderError, OSError) as error:
        if not _is_broken_pipe(error):
            return _fail(error, 1)
        _discard_output(sys.stdout)
    except MemoryError:
        return _fail(OUT_OF_MEMORY, 1)
    except KeyboardInterrupt:
        return 130
    finally:
        log.removeFilter(loss)
    return 0


def _discard_output(stream: TextIO) -> None:
    """Send whatever is still to be written to `stream` to the null device."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


class _LossReport(logging.Filter):
    """Prints the error as soon as wgpu logs a lost device, as wgpu may then abort the process."""

    _has_spoken = False

    def filter(self, record: logging.LogRecord) -> bool:
        return not (says_lost(record.getMessage()) and self.report())

    def report(self) -> int:
        if not self._has_spoken:
            self._has_spoken = True
            _fail(LOST, 1)
        return 1


def _is_broken_pipe(error: Exception) -> bool:
    """Tell whether the program reading our output, such as `head`, has closed the pipe."""
    if sys.platform == "win32" and isinstance(error, OSError) and not error.filename:
        return error.errno in (errno.EPIPE, errno.EINVAL)  # Windows reports it as either
    return isinstance(error, BrokenPipeError)


def _stop_cleanly_on_signals() -> None:
    """Make termination signals act like Ctrl-C, so that half-written files are removed.

    A signal that is already ignored, as SIGHUP is under `nohup`, stays ignored.
    """
    if threading.current_thread() is threading.main_thread():
        for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) == signal.SIG_DFL:
                signal.signal(number, signal.default_int_handler)


def _print_any_character() -> None:
    """Escape characters that stdout cannot encode, rather than fail on them.

    Redirected output on Windows uses a code page, which lacks most of the world's letters.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    complain(f"warning: {message}")


def _fail(cause: object, status: int) -> int:
    complain(f"error: {cause}")
    return status
