"""Where a plant's files and the shipped ones are. A query needs these, but not the settings."""

import os
from pathlib import Path
from typing import Literal
from urllib.parse import quote

SETTINGS_FILE = "plant.toml"
DATABASE_FILE = "bathtub.db"


def database_url(folder: Path) -> str:
    """`BATHTUB_DATABASE` if it is set, else the SQLite file in the plant's folder."""
    path = quote(str(folder.resolve() / DATABASE_FILE), safe="/:\\")
    return os.environ.get("BATHTUB_DATABASE") or f"sqlite:///{path}"


def shipped_folder(name: Literal["alembic", "reports", "docs/reference"]) -> Path:
    """Inside the package when installed from a wheel, else at the repository's root."""
    package = Path(__file__).resolve().parents[1]
    installed = package / "_data" / name
    return installed if installed.is_dir() else package.parents[1] / name
