"""The plan, to download or to subscribe to."""

from typing import Annotated

from fastapi import APIRouter, Query
from starlette.responses import Response

from bathtub.report.plan_files import Form, plan_file, read_extract
from bathtub.web.api.due import download
from bathtub.web.site import TheSite

router = APIRouter(prefix="/api", tags=["plan"])


@router.get("/plan.{form}", response_class=Response)
def plan(
    site: TheSite,
    form: Form,
    weeks: Annotated[int | None, Query(ge=1, le=1000)] = None,
    asset_class: Annotated[str, Query(alias="class")] = "",
    tasks: bool = False,
) -> Response:
    """The latest run's jobs: all of them, or those of the first so many weeks, or of one class.

    They are the replacements; and with `tasks`, the stated tasks that are still to be raised.
    """
    with site.visit() as visit:

        def made() -> bytes:
            extract = read_extract(visit.words, visit.engine, visit.run.id, weeks, asset_class, tasks=tasks)
            return plan_file(extract, form, visit.plant.settings.planning.csv)

        return download(
            visit.memory.pages.recall(("plan", form, weeks, asset_class, tasks), made), "plan", form
        )
