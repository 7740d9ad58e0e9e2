"""The time and peak memory of each stage of a first run, a later night and a run where no file changed.

    python -m tests.benchmarks.stages PLANT_DIR [--as-of TIME] [--later INBOX]

The plant is copied first, without its database and cache. The later night is a day on, with the files of
INBOX laid over the plant's. Memory is that of the run and its workers together, with the pages that they
share counted once.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path
from threading import Thread

import psutil

SAMPLE_SECONDS = 0.5


def run_and_announce(folder, as_of):
    """In the child: the nightly job, printing each stage as it begins."""
    from bathtub.base.tuning import tune_process

    tune_process()
    from bathtub.pipeline.workers.dispatch import warm_up
    from bathtub.plant import open_plant

    plant = open_plant(folder)
    warm_up(plant.settings.workers, len(plant.settings.family))
    from bathtub.operations.nightly import run_nightly

    run_nightly(
        plant,
        as_of=as_of and datetime.fromisoformat(as_of),
        email=False,
        progress=lambda stage, *_: print(stage, flush=True),
    )


def memory_of(process):
    total = 0
    with suppress(psutil.Error):
        for member in (process, *process.children(recursive=True)):
            with suppress(psutil.Error):
                memory = member.memory_full_info()
                total += getattr(memory, "pss", memory.rss)
    return total


def measure(folder, as_of):
    """Each stage's name, seconds and peak bytes."""
    command = [sys.executable, "-m", __spec__.name, str(folder), "--child", "--as-of", as_of]
    stages = [["Starting", time.perf_counter(), 0]]
    child = psutil.Popen(command, stdout=subprocess.PIPE, text=True)

    def follow():
        for line in child.stdout:
            if line.strip() != stages[-1][0]:
                stages.append([line.strip(), time.perf_counter(), memory_of(child)])

    follower = Thread(target=follow)
    follower.start()
    while follower.is_alive():
        stages[-1][2] = max(stages[-1][2], memory_of(child))
        follower.join(SAMPLE_SECONDS)
    if child.wait():
        sys.exit("The run failed.")
    ends = [*(start for _, start, _ in stages[1:]), time.perf_counter()]
    return [(name, end - start, peak) for (name, start, peak), end in zip(stages, ends, strict=True)]


def show(title, stages):
    print(f"\n{title}")
    total = ("In all", sum(seconds for _, seconds, _ in stages), max(peak for *_, peak in stages))
    for name, seconds, peak in (*stages, total):
        print(f"  {name:36.36} {seconds:7.1f} s {peak / 1e6:7.0f} MB")
    return total[1]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--as-of", default="")
    parser.add_argument("--later", type=Path)
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.child:
        return run_and_announce(given.folder, given.as_of or None)
    os.environ.pop("BATHTUB_DATABASE", None)
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "plant"
        shutil.copytree(given.folder, copy, ignore=shutil.ignore_patterns("bathtub.db*", "out", ".bathtub"))
        as_of = given.as_of
        first = show("First run", measure(copy, as_of))
        if given.later:
            shutil.copytree(given.later, copy / "inbox", dirs_exist_ok=True, copy_function=shutil.copyfile)
            as_of = as_of and (datetime.fromisoformat(as_of) + timedelta(days=1)).isoformat()
            print(f"  {show('A later night', measure(copy, as_of)) / first:.2f} of the first run")
        print(f"  {show('No file changed', measure(copy, as_of)) / first:.2f} of the first run")
        sizes = {name: (copy / name).stat().st_size / 1e6 for name in ("bathtub.db", "out/latest.html")}
        print("\n" + "; ".join(f"{name}: {size:.1f} MB" for name, size in sizes.items()))
    return None


if __name__ == "__main__":
    main()
