from bathtub.base.paths import SETTINGS_FILE, shipped_folder
from bathtub.cli.options import HERE, PlantFolder
from bathtub.cli.terminal import show, tell

SCHEMA_FILE = "plant.schema.json"


def schema(folder: PlantFolder = HERE) -> None:
    """Write the JSON Schema of plant.toml beside it, so that an editor can check and explain its keys."""
    (folder / SCHEMA_FILE).write_bytes((shipped_folder("docs/reference") / SCHEMA_FILE).read_bytes())
    show(f"Wrote {folder / SCHEMA_FILE}")
    tell(f"Make this the first line of {SETTINGS_FILE}:\n#:schema ./{SCHEMA_FILE}")
