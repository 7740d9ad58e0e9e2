"""Write docs/reference/ from the code: `make reference`."""

import sys
from pathlib import Path

from tests.reference.commands import commands_page
from tests.reference.python_api import python_api_page
from tests.reference.schema import schema_file
from tests.reference.settings import settings_page
from tests.reference.source import Undescribed
from tests.reference.views import views_page

FOLDER = Path(__file__).parents[2] / "docs" / "reference"
FILES = {
    "settings.md": settings_page,
    "plant.schema.json": schema_file,
    "views.md": views_page,
    "commands.md": commands_page,
    "python-api.md": python_api_page,
}

if __name__ == "__main__":
    try:
        for name, generate in FILES.items():
            (FOLDER / name).write_text(generate(), encoding="utf-8", newline="\n")
    except Undescribed as error:
        sys.exit(str(error))
