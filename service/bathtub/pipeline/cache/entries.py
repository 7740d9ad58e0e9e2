"""Lists of results in the plant's `.bathtub/cache`, each named by a digest of its inputs and of the code.

An entry that is missing, damaged or cannot be written costs only time.
"""

import gzip
import hashlib
import json
import logging
import pickle
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import bathtub
from bathtub.base.state_files import STATE_FOLDER
from bathtub.pipeline.cache.plain_data import from_plain, to_plain
from bathtub.settings.plant import PlantSettings

log = logging.getLogger(__name__)

MOST_ENTRIES = 8
# Any setting that is not named here is taken to bear on a fit.
_AFTER_FITTING = {"report", "upkeep", "schedule", "email", "retention", "redundancy", "planning", "web"}
_COSTS = {
    *("planned_cost", "failure_cost", "repair_cost", "downtime_cost", "cost_ratio", "block_cost"),
    *("test_cost", "hidden_cost", "setup_cost", "planned_downtime", "failure_downtime"),
}


def _digest(*inputs: object) -> str:
    """Pickling sees the whole of any input. No pickle is kept or loaded."""
    digest = hashlib.sha256()
    pickler = pickle.Pickler(SimpleNamespace(write=digest.update), protocol=4)
    pickler.fast = True  # or equal values would differ by which of them are one object
    pickler.dump(inputs)
    return digest.hexdigest()


_PACKAGE = Path(bathtub.__file__).parent
# Taken on import, since the files may be upgraded under a service that still runs the old ones.
_CODE = _digest(
    [path.read_bytes() for path in sorted(_PACKAGE.rglob("*")) if path.suffix in (".py", ".toml")],
    [version(name) for name in ("bathtub", "numpy", "scipy", "pandas", "lifelines", "autograd")],
    sys.version,
)


@dataclass(frozen=True)
class Entry:
    """With no path, nothing is kept."""

    path: Path | None = None

    def read(self) -> list[Any] | None:
        if not (self.path and self.path.exists()):
            return None
        try:
            self.path.touch()
            with gzip.open(self.path, "rt") as lines:
                return [json.loads(line, object_hook=from_plain) for line in lines] or None
        except Exception as error:  # damage takes many forms, and gzip's checksum finds the quiet ones
            log.info("%s cannot be read, so its work is done again: %r", self.path, error)
            return None

    def write(self, results: Iterable[object]) -> None:
        if not self.path:
            return
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            by_last_use = sorted(
                self.path.parent.glob("*.jsonl.gz"), key=lambda path: -path.stat().st_mtime_ns
            )
            for stale in by_last_use[MOST_ENTRIES - 1 :]:
                stale.unlink()
            partial = self.path.with_name("partial")
            partial.unlink(missing_ok=True)
            with gzip.open(partial, "xt", compresslevel=1) as lines:
                lines.writelines(json.dumps(to_plain(each)) + "\n" for each in results)
            partial.replace(self.path)
        except (OSError, TypeError) as error:
            log.info("%s cannot be written: %r", self.path, error)


def entry_for(plant_folder: Path | None, settings: PlantSettings, *inputs: object) -> Entry:
    """For fits or forecasts that follow from the settings and `inputs` alone. Writers hold the run lock."""
    if plant_folder is None:
        return Entry()
    usual = settings.defaults.model_dump(exclude=_COSTS)
    own = {name: settings.for_family(name).model_dump(exclude=_COSTS) for name in settings.family}
    unusual = {name: keys for name, keys in own.items() if keys != usual}
    general = settings.model_dump(exclude={"defaults", "family", "task", *_AFTER_FITTING})
    name = _digest(_CODE, general, usual, unusual, inputs)
    return Entry(plant_folder / STATE_FOLDER / "cache" / f"{name}.jsonl.gz")
