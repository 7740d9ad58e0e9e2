"""Rebuild the plant's history at past dates, and score what would have been forecast then."""

from datetime import timedelta
from itertools import pairwise

import pandas as pd

from bathtub.advice import Backtest
from bathtub.advice.backtest.dates import backtest_dates
from bathtub.advice.backtest.forecasts import LAWS, PastForecast, forecast_failures
from bathtub.advice.backtest.scores import score_forecasts
from bathtub.base.progress import Progress, silent
from bathtub.base.tuning import release_memory
from bathtub.history import PlantHistory
from bathtub.models.bayes.family import fit_posterior
from bathtub.pipeline.analysis import begin_fitting
from bathtub.pipeline.fit import FamilyFit, FitJob, analysis_failed, fit_jobs
from bathtub.pipeline.guesses import confirming
from bathtub.pipeline.history import plant_history
from bathtub.pipeline.practice import prior_of
from bathtub.pipeline.workers.dispatch import Workers
from bathtub.settings.plant import PlantSettings


def backtest_plant(
    events: pd.DataFrame,
    assets: pd.DataFrame,
    settings: PlantSettings,
    history: PlantHistory,
    *,
    periods: int | None = None,
    days: int | None = None,
    attributes: pd.DataFrame | None = None,
    progress: Progress = silent,
) -> Backtest:
    """`history` is today's: it sets the dates and says what failed, and no forecast sees it."""
    dates = backtest_dates(history, periods, days)
    confirmed = [name for name, family in history.families.items() if family.confirmed]
    forecasts = []
    for done, (start, end) in enumerate(pairwise(dates)):
        progress("Backtesting", done, len(dates) - 1)
        # Cutting today's lives short would be quicker, but later readings and events have shaped them.
        past = plant_history(events, assets, settings, as_of=start, now=start, attributes=attributes)
        release_memory()
        forecasts.append(
            _forecasts(confirming(past, confirmed), settings, (end - start) / timedelta(hours=1))
        )
        del past
    return score_forecasts(history, dates, forecasts)


def _forecasts(past: PlantHistory, settings: PlantSettings, hours: float) -> list[PastForecast]:
    jobs = fit_jobs(settings, past, described=False)
    made = (
        _forecast(job, fit, hours)
        for job, fit in zip(jobs, begin_fitting(jobs, Workers(None))(), strict=True)
    )
    return [forecast for forecast in made if forecast]


def _forecast(job: FitJob, fit: FamilyFit, hours: float) -> PastForecast | None:
    if fit.evidence is None or not len(job.history.failures):
        return None
    keys, pinned = job.settings, fit.model.life.pinned_law if fit.model else None
    try:
        fitted = fit_posterior(job.history, fit.evidence, prior_of(keys), keys.current_age, pinned, LAWS)
        return forecast_failures(job.history, fitted, hours)
    except Exception as error:  # one family must not stop the run
        analysis_failed(job.history, error)
        return None
