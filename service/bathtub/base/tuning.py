"""Set a process of our own up for speed, before NumPy is imported. No result depends on this."""

import atexit
import ctypes
import gc
import os
import sys
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

Given = ParamSpec("Given")
Result = TypeVar("Result")

OBJECTS_BETWEEN_COLLECTIONS = 50_000


def tune_process() -> None:
    # Our matrices are small: threads inside NumPy would only compete with the worker processes.
    for threads in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(threads, "1")
    # Imports and rows make millions of objects and few cycles; the default looks every 700.
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    # Nor need they be looked at once more on the way out.
    atexit.register(gc.freeze)


def stage(work: Callable[Given, Result]) -> Callable[Given, Result]:
    """Marks a function that makes many large arrays. The memory of those that end with it is given back."""

    @wraps(work)
    def staged(*args: Given.args, **kwargs: Given.kwargs) -> Result:
        result = work(*args, **kwargs)
        if sys.platform == "linux":  # glibc would keep the freed pages, to no later stage's use
            getattr(ctypes.CDLL(None), "malloc_trim", int)(0)
        return result

    return staged
