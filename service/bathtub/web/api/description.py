"""OpenAPI: the routes as declared, and one for each view with the columns that the database gives it."""

from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, FastAPI, Request
from fastapi.openapi.utils import get_openapi
from starlette.responses import JSONResponse

from bathtub.base.errors import BathtubError
from bathtub.store.lookups.views import TESTS, VIEWS, Kind, view_columns
from bathtub.store.questions.views import RESULT_VIEWS, describe_columns

Schema = dict[str, Any]

INTRODUCTION = (
    "A plant's logs and results, read-only. Filter a view by `COLUMN=VALUE`, repeated for any of several "
    f"values, or by `COLUMN.TEST=VALUE`, where the tests are {', '.join(TESTS)}."
)
_CELLS: dict[Kind, Schema] = {
    "text": {"type": "string"},
    "number": {"type": "number"},
    "whole": {"type": "integer"},
    "time": {"type": "string", "format": "date-time"},
}
_FAULT = {
    "description": "Why the request cannot be answered.",
    "content": {"application/json": {"schema": {"type": "object", "properties": {"detail": _CELLS["text"]}}}},
}

router = APIRouter()


@router.get("/openapi.json", include_in_schema=False)
def openapi(request: Request) -> JSONResponse:
    return JSONResponse(describe(request.app))


def describe(app: FastAPI) -> Schema:
    """Until there is a database, the views are described only in general."""
    document = get_openapi(
        title="bathtub", version=version("bathtub"), description=INTRODUCTION, routes=app.routes
    )
    paths = document["paths"]
    for path in paths.values():
        # FastAPI's own form of error is never sent.
        path["get"]["responses"].pop("422", None)
        path["get"]["responses"]["default"] = _FAULT
    with suppress(BathtubError), app.state.site.database() as engine:
        for view in VIEWS:
            columns = view_columns(engine, view)
            notes = {name: f"{text} ({unit})" for name, unit, text in describe_columns(engine, view).rows}
            as_json = {"application/json": {"schema": _page_of(columns, notes)}}
            for ending, content in (("", as_json), (".csv", {"text/csv": {"schema": _CELLS["text"]}})):
                general = paths[f"/api/views/{{view}}{ending}"]["get"]
                own = _operation(general, view, columns, content) | {
                    "operationId": view + ending.replace(".", "_")
                }
                paths[f"/api/views/{view}{ending}"] = {"get": own}
    schemes = {scheme: {"type": "http", "scheme": scheme} for scheme in ("bearer", "basic")}
    security: list[Schema] = [{}, *({scheme: []} for scheme in schemes)]
    return document | {"components": {"securitySchemes": schemes}, "security": security}


def _operation(general: Schema, view: str, columns: Mapping[str, Kind], content: Schema) -> Schema:
    unused = ("view",) if view in RESULT_VIEWS else ("view", "run")
    filters = [
        {"name": name, "in": "query", "schema": {"type": "array", "items": _CELLS[kind]}}
        for name, kind in columns.items()
    ]
    return general | {
        "summary": VIEWS[view],
        "parameters": [*(each for each in general["parameters"] if each["name"] not in unused), *filters],
        "responses": {"200": {"description": "The rows.", "content": content}, "default": _FAULT},
    }


def _page_of(columns: Mapping[str, Kind], notes: Mapping[str, str]) -> Schema:
    cells = {name: _or_null(kind) | {"description": notes[name]} for name, kind in columns.items()}
    row = {"type": "object", "properties": cells}
    parts = {"view": _CELLS["text"], "run": _or_null("whole"), "next": _or_null("text")}
    return {"type": "object", "properties": parts | {"rows": {"type": "array", "items": row}}}


def _or_null(kind: Kind) -> Schema:
    return _CELLS[kind] | {"type": [_CELLS[kind]["type"], "null"]}
