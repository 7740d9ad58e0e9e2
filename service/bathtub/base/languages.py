"""The languages on offer: that of the source, and one for each catalogue."""

import re
from pathlib import Path

from bathtub.base.paths import shipped_folder

SOURCE_LANGUAGE = "en"


def catalogues() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped_folder("reports") / "locale").glob("*.po"))}


def languages() -> tuple[str, ...]:
    return (SOURCE_LANGUAGE, *catalogues())


def preferred_language(accepted: str) -> str:
    """The first on offer of a browser's Accept-Language, such as `fr-CA,fr;q=0.9`."""
    tags = re.split(r"[,;\s]+", accepted.lower().replace("-", "_"))
    offered = (own for tag in tags for own in languages() if own.lower() in (tag, tag.partition("_")[0]))
    return next(offered, SOURCE_LANGUAGE)
