"""Calling a function in another process, for work that would hold the GIL for a long time.

`multiprocessing` is not used, as it would run the user's main script again on macOS and Windows.
"""

import pickle
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import nullcontext, redirect_stdout
from typing import TypeVar

from .errors import SetupError, warn
from .spelling import is_on_command_line, on_command_line

Result = TypeVar("Result")

_START = f"""
import pickle, signal, sys
signal.signal(signal.SIGINT, signal.SIG_DFL)
sys.path[:] = pickle.load(sys.stdin.buffer)
from {__name__} import _serve
_serve()
"""


def in_other_process(function: Callable[..., Result], *arguments: object) -> Result:
    """Call a module-level function in a new process. Pass on its result, error and warnings."""
    request = pickle.dumps(sys.path) + pickle.dumps((function, arguments, is_on_command_line()))
    # -P keeps the working folder off `sys.path`, so that no stray file there is imported.
    child = subprocess.run([sys.executable, "-P", "-c", _START], input=request, capture_output=True)
    if child.returncode:
        cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise SetupError(f"reading stopped ({cause or 'out of memory?'}); try a smaller file")
    result: Result
    result, error, texts = pickle.loads(child.stdout)
    for text in texts:
        warn(text)
    if error:
        raise error
    return result


def _serve() -> None:
    function, arguments, has_flags = pickle.load(sys.stdin.buffer)
    result = failure = None
    with (
        redirect_stdout(sys.stderr),
        on_command_line() if has_flags else nullcontext(),
        warnings.catch_warnings(record=True) as caught,
    ):
        try:
            result = function(*arguments)
        except Exception as error:
            failure = error
    texts = [str(each.message) for each in caught if issubclass(each.category, UserWarning)]
    pickle.dump((result, failure, texts), sys.stdout.buffer)
