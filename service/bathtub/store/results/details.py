"""Results as JSON, with the version of their form. Earlier forms are upgraded as they are read.

A new field with a default needs nothing here. To rename or reshape one, add a step to `UPGRADES`.
"""

import json
import re
from collections.abc import Callable
from dataclasses import fields
from typing import Any, Literal, TypeVar

from pydantic import TypeAdapter

from bathtub.base.errors import BathtubError
from bathtub.results import FamilyResult, RunFindings

Subject = Literal["family", "findings"]
Result = TypeVar("Result")


def _grade_warnings(subject: Subject, stored: dict[str, Any]) -> None:
    """Version 1 kept warnings as sentences, and told the grave ones by their places."""
    if subject == "family":
        return
    summary, quality = stored["summary"], stored["quality"]
    urgent = [{"code": "logs-stale"}] * summary["stale"]
    for alarm in summary.get("alarms", ()):
        is_no_fault = alarm["message"] in quality.get("alarms", ())
        urgent.append({"code": "no-fault"} if is_no_fault else {"code": "uncoded", "key": alarm["key"]})
    for place, (notice, fact) in enumerate(zip(urgent, summary["warnings"], strict=False)):
        summary["warnings"][place] = notice | {"severity": "grave", "fact": fact}
    for place, fact in enumerate(quality["warnings"][: quality.get("doubts", 0)]):
        code = "no-fault" if fact in quality.get("alarms", ()) else "uncoded"
        quality["warnings"][place] = {"code": code, "severity": "grave", "fact": fact}
    for refusal in quality["refused"]:
        refusal["fact"] = refusal.pop("reason")


UPGRADES: list[Callable[[Subject, dict[str, Any]], None]] = [_grade_warnings]
"""Each changes a result, in place, to the next version. Results with no version are of version 1."""

_VERSION = re.compile(r'\{"version":(\d+),')
_FAMILY = TypeAdapter(FamilyResult)
_FINDINGS = TypeAdapter(RunFindings)


def family_to_json(family: FamilyResult) -> str:
    return _dump(_FAMILY, family)


def family_from_json(detail: str) -> FamilyResult:
    return _load(_FAMILY, "family", detail)


def findings_to_json(findings: RunFindings) -> str:
    alone = RunFindings(**{field.name: getattr(findings, field.name) for field in fields(RunFindings)})
    return _dump(_FINDINGS, alone)


def findings_from_json(detail: str) -> RunFindings:
    return _load(_FINDINGS, "findings", detail)


def _dump(adapter: TypeAdapter[Result], result: Result) -> str:
    return f'{{"version":{len(UPGRADES) + 1},{adapter.dump_json(result).decode()[1:]}'


def _load(adapter: TypeAdapter[Result], subject: Subject, detail: str) -> Result:
    version = int(marked[1]) if (marked := _VERSION.match(detail)) else 1
    if version > len(UPGRADES) + 1:
        raise BathtubError("This run was stored by a newer bathtub: upgrade it, or make a new run.")
    if steps := UPGRADES[version - 1 :]:
        stored = json.loads(detail)
        for step in steps:
            step(subject, stored)
        detail = json.dumps(stored)
    return adapter.validate_json(detail)
