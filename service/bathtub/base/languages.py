"""The languages on offer: that of the source, and one for each catalogue."""

from pathlib import Path

from bathtub.base.paths import shipped_folder

SOURCE_LANGUAGE = "en"


def catalogues() -> dict[str, Path]:
    return {path.stem: path for path in sorted((shipped_folder("reports") / "locale").glob("*.po"))}


def languages() -> tuple[str, ...]:
    return (SOURCE_LANGUAGE, *catalogues())
