"""One file's life model and replacement advice, or its trend, with no plant."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from bathtub.base.errors import FileRefused, UsageError
from bathtub.base.notices import Notice
from bathtub.intake.lives.contents import FailureTimes, Lives
from bathtub.intake.lives.options import LifeOptions
from bathtub.intake.lives.table import LifeFile, read_life_file
from bathtub.models import LAW_NAMES, LawName
from bathtub.models.estimation.regression import Regression
from bathtub.pipeline.life_file.effects import Effects, at_reference, effects_of
from bathtub.pipeline.life_file.lives import LifeQuestion, LivesFit, fit_lives
from bathtub.pipeline.life_file.trend import SystemsTrend, trend_of
from bathtub.settings.section import suggestion

MOST_GROUPS = 40
_OTHER_NAMES = {"erlang": "gamma", "exp": "exponential", "log_normal": "lognormal", "weibull_3": "weibull3"}


@dataclass(frozen=True)
class FileFit:
    """`whole` is of all the rows together, and `groups` of each value of the file's `by` column.

    Where covariates have an effect, each is of parts at the values in `at`.
    """

    file: LifeFile
    whole: LivesFit | SystemsTrend
    groups: dict[str, LivesFit | SystemsTrend] = field(default_factory=dict)
    effects: Effects | None = None
    at: dict[str, str | float] = field(default_factory=dict)


def law_named(name: str) -> LawName | None:
    """None for "auto"."""
    key = name.strip().lower().replace("-", "_").replace(" ", "_")
    for law in LAW_NAMES:
        if law == _OTHER_NAMES.get(key, key):
            return law
    if key != "auto":
        raise UsageError(f'--law "{name}" is not known{suggestion(key, ["auto", *LAW_NAMES])}')
    return None


def fit_file(path: Path, options: LifeOptions, question: LifeQuestion) -> FileFit:
    """The practice's clock is replaced by the file's."""
    try:
        file = read_life_file(path, options)
    except FileRefused as refusal:
        raise FileRefused(f"{path}: {refusal}") from None
    content = file.content
    if isinstance(content, FailureTimes) and (question != LifeQuestion() or options.covariates):
        raise UsageError(
            f"{path} holds the successive failure times of repairable systems, which are not lives. "
            "Leave out the options on laws, covariates and costs to see their trend, "
            "or give --renewed in place of --trend if each failure brought a new part."
        )
    names = sorted(set(content.groups)) if file.by else []
    if len(names) > MOST_GROUPS:
        raise UsageError(
            f'--by: "{file.by}" has {len(names):,} values, and the limit is {MOST_GROUPS}. '
            "For a measured quantity, use --covariate."
        )
    question = replace(question, practice=replace(question.practice, clock=file.clock))
    if isinstance(content, FailureTimes):
        return FileFit(file, trend_of(content), {name: trend_of(content.of_group(name)) for name in names})
    # The regression estimates a shape of its own, which would contradict one that was given.
    effects = None if question.shape else effects_of(content, file.by, question.at, question.law)
    if effects and effects.found:
        return _by_effects(file, content, question, effects, effects.found)
    groups = {name: fit_lives(content.of_group(name), question) for name in names}
    return FileFit(file, fit_lives(content, question), {**groups}, effects)


def _by_effects(
    file: LifeFile, lives: Lives, question: LifeQuestion, effects: Effects, regression: Regression
) -> FileFit:
    """One law for all is rejected, so lives are moved to the reference, and a category is fitted apart."""
    by = file.by or effects.unlike or next(iter(effects.unstated), None)
    if by and not file.by:
        lives = replace(lives, groups=lives.covariates[by].astype(object))
    at = {name: value for name, value in regression.reference.items() if name != file.by}
    borrowed = regression if at.keys() - {by} else None
    alike = at_reference(lives, regression, by)
    names = sorted(set(alike.groups)) if by else []
    groups = {name: fit_lives(alike.of_group(name), question, borrowed) for name in names}
    whole = groups[str(at[by])] if by and by in at else fit_lives(alike, question, borrowed)
    if file.by:
        pooled = Notice.warning(
            "groups-pooled", "These figures pool groups that may differ:", "use those of each group."
        )
        whole = replace(whole, life=replace(whole.life, warnings=(pooled, *whole.life.warnings)))
    return FileFit(replace(file, by=by), whole, {**groups}, effects, at)
