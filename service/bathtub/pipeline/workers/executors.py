"""The executors that families can run on: local processes or a Dask cluster."""

import importlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from importlib.metadata import PackageNotFoundError, version
from multiprocessing.context import BaseContext
from pathlib import Path

from bathtub.base.errors import BathtubError, UsageError
from bathtub.settings.workers import WorkerSettings

MOST_DEFAULT_PROCESSES = 8
SCHEDULER_TIMEOUT_SECONDS = 20
# At this niceness, two workers together get as much of a busy machine as their parent does.
YIELDING = 3


def default_process_count() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, MOST_DEFAULT_PROCESSES)


def prepare_local_processes() -> BaseContext:
    """How to start workers. On Linux a server begins their imports now, in the background, once for all.

    Never a plain fork: the service has threads, and a fork would inherit the run lock.
    """
    if sys.platform == "linux":
        from multiprocessing import forkserver

        forkserver.set_forkserver_preload(["bathtub.pipeline.workers.preload"])
        # Its socket needs a temporary folder that can be written to, and has a short path.
        with suppress(OSError):
            forkserver.ensure_running()
            return multiprocessing.get_context("forkserver")
    return multiprocessing.get_context("spawn")


@contextmanager
def local_processes(count: int) -> Iterator[Executor]:
    pool = ProcessPoolExecutor(count, prepare_local_processes(), initializer=_follow_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The parent's own work cannot be shared out, so it must not wait for a core.
    with suppress(AttributeError, OSError):
        os.nice(YIELDING)

    def exit_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


@contextmanager
def dask_cluster(settings: WorkerSettings, folder: Path) -> Iterator[Executor]:
    try:
        distributed = importlib.import_module("distributed")
    except ImportError:
        raise UsageError("workers.scheduler needs Dask: install bathtub with its dask extra.") from None
    security = None
    if settings.tls_ca and settings.tls_certificate:
        security = distributed.Security(
            tls_ca_file=str(folder / settings.tls_ca),
            tls_client_cert=str(folder / settings.tls_certificate),
            tls_client_key=str(folder / settings.tls_key) if settings.tls_key else None,
            require_encryption=True,
        )
    try:
        client = distributed.Client(
            settings.scheduler, timeout=SCHEDULER_TIMEOUT_SECONDS, security=security, set_as_default=False
        )
    except (OSError, ValueError) as error:
        raise BathtubError(
            f"The Dask scheduler at {settings.scheduler} cannot be reached: {error}"
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=SCHEDULER_TIMEOUT_SECONDS)
        except TimeoutError:
            raise BathtubError(f"The Dask scheduler at {settings.scheduler} has no workers.") from None
        try:
            theirs = set(client.run(version, "bathtub").values())
        except PackageNotFoundError:
            theirs = set()
        if theirs != {ours := version("bathtub")}:
            raise BathtubError(f"The workers of {settings.scheduler} do not all have bathtub {ours}.")
        yield client.get_executor(pure=False)
