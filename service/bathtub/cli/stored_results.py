"""How a command opens results that it will show: none is shown without the run's grave notices."""

from collections.abc import Iterator
from contextlib import contextmanager

from sqlalchemy import Engine

from bathtub.cli.terminal import tell
from bathtub.store.engine import read_database
from bathtub.store.questions.ready import grave_notices


@contextmanager
def read_results(url: str, run_id: int | None = None) -> Iterator[Engine]:
    with read_database(url) as engine:
        yield engine
        for notice in grave_notices(engine, run_id):
            tell(f"Warning: {notice}")
