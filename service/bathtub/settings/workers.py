"""Where the families are analysed."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from bathtub.settings.section import Section


class WorkerSettings(Section):
    count: Annotated[int, Field(ge=1, le=61, strict=True)] | None = None  # Windows allows 61 processes
    """The number of local processes; 1 does the work in the run's own. By default there is one for each core,
    up to 8, and for each 20 families."""
    scheduler: str | None = Field(default=None, pattern=r"^(tcp|tls)://\S+$")
    """A Dask scheduler to use instead, as `tcp://host:8786` or `tls://host:8786`. Needs the `dask` extra."""
    tls_ca: str | None = None
    """The PEM file of the authority of a `tls://` scheduler, from the plant's folder."""
    tls_certificate: str | None = None
    """The PEM file of the certificate to show to that scheduler."""
    tls_key: str | None = None
    """The PEM file of that certificate's key."""

    @model_validator(mode="after")
    def _tls_is_complete(self) -> Self:
        if (self.scheduler or "").startswith("tls:") and not (self.tls_ca and self.tls_certificate):
            raise ValueError("a tls:// scheduler needs tls_ca and tls_certificate")
        return self
