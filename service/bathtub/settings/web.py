"""Where the pages are served."""

import re
from ipaddress import ip_address
from typing import Annotated

from pydantic import AfterValidator, Field

from bathtub.settings.section import Section

_HOST_NAME = re.compile(r"[a-z0-9_-]+(\.[a-z0-9_-]+)*")


def plain_host(written: str) -> str:
    """A host's name or address, spelt one way. Raises ValueError for anything else."""
    host = written.lower().removeprefix("[").removesuffix("]").removesuffix(".")
    try:
        return str(ip_address(host))
    except ValueError:
        if _HOST_NAME.fullmatch(host):
            return host
    raise ValueError(f'"{written}" is not a host: write a name or an address, with no "http://" and no port')


Host = Annotated[str, AfterValidator(plain_host)]


class WebSettings(Section):
    host: Host = "127.0.0.1"
    """The address to listen on; `"0.0.0.0"` is all of the machine's. `serve --host` overrides it."""
    port: int = Field(default=8000, ge=0, le=65535, strict=True)
    """The port. 0 takes a free one, which is logged. `serve --port` overrides it."""
    names: tuple[Host, ...] = ()
    """The host names by which other machines reach the pages."""
