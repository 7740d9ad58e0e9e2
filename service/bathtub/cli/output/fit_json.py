"""The result of `bathtub fit` as JSON, whose keys docs/fit.md lists."""

import json
from dataclasses import fields
from typing import Any

from bathtub.cli.output.plain_values import plain
from bathtub.models import kaplan_meier, plotting_ranks
from bathtub.models.estimation.nonparametric import current_status
from bathtub.pipeline.life_file.fit import FileFit
from bathtub.pipeline.life_file.lives import LivesFit
from bathtub.pipeline.life_file.trend import SystemsTrend

_LIFE_KEYS = (
    "failures suspensions exposure shape shape_low shape_high scale scale_low scale_high log_likelihood "
    "mean_life mean_life_low mean_life_high b10 b10_low b10_high fit_p_value reason "
    "phase phase_reason early_until wear_out_from oldest_age warnings"
)
_AGE_KEYS = ("scale", "mean_life", "b10", "early_until", "wear_out_from")
_ADVICE_KEYS = (
    "action replace_age age_low age_high saving_share saving_per_year saving_low saving_high chance_pays "
    "confidence basis wasteful_task reason notes"
)


def fit_as_json(fit: FileFit) -> str:
    about = _about(fit.whole) | {
        "by": fit.file.by,
        "groups": [{"group": name, **_about(group)} for name, group in fit.groups.items()],
        "regression": fit.effects and fit.effects.regression,
        "at": fit.at,
        "effects": fit.effects.findings if fit.effects else (),
    }
    reading = {"clock": fit.file.clock or None, "columns": fit.file.columns, "notes": fit.file.notes}
    return json.dumps(plain(about | reading), indent=2, allow_nan=False)


def _about(fit: LivesFit | SystemsTrend) -> dict[str, Any]:
    return _lives(fit) if isinstance(fit, LivesFit) else _trend(fit)


def _lives(fit: LivesFit) -> dict[str, Any]:
    life, advice, costs = fit.life, fit.advice, fit.question.practice.costs
    ages = {key: getattr(life, key) for key in _AGE_KEYS} | {"replace_age": advice.replace_age}
    table, once = fit.lives.table, fit.lives.inspected_once
    return {
        "kind": "lives",
        "law": life.law_name,
        "parameters": life.law.parameters if life.law else {},
        "parameter_bounds": life.parameter_bounds,
        **{key: getattr(life, key) for key in _LIFE_KEYS.split()},
        "shape_fixed": bool(fit.question.shape and life.pinned),
        "extrapolated": [key for key, age in ages.items() if fit.is_unseen(age)],
        "weak_subpopulation": fit.weak,
        "advice": {
            **{key: getattr(advice, key) for key in _ADVICE_KEYS.split()},
            "cost_rate": advice.advised and advice.advised.cost_rate,
            "cost_rate_today": advice.today and advice.today.cost_rate,
            "risk": advice.advised and advice.advised.risk,
            "planned_cost": costs.planned,
            "failure_cost": costs.failure,
            "costs_assumed": not costs.are_money,
        },
        "candidates": [
            {
                "law": each.law.name,
                "parameters": each.law.parameters,
                "log_likelihood": each.log_likelihood,
                "aic": each.aic,
            }
            for each in life.candidates
        ],
        "modes": fit.modes,
        "kaplan_meier": [] if once else _rows(kaplan_meier(table)),
        "ranks": [] if once else _rows(plotting_ranks(table)),
        "inspections": _rows(current_status(table)) if once else [],
        "hazard_table": life.observed_hazard,
    }


def _trend(trend: SystemsTrend) -> dict[str, Any]:
    figures = plain(trend)
    return {
        "kind": "trend",
        "trend": figures.pop("verdict"),
        **figures,
        "mean_cumulative_failures": _rows(trend.mean_cumulative_failures),
    }


def _rows(columns: Any) -> list[dict[str, float]]:
    names = [field.name for field in fields(columns)]
    keys = [{"ages": "age", "values": "mean"}.get(name, name) for name in names]
    rows = zip(*(getattr(columns, name) for name in names), strict=True)
    return [dict(zip(keys, row, strict=True)) for row in rows]
