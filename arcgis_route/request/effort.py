"""How hard to search."""

import os
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from arcgis_route.base.options import Options


def _address(value: Any) -> str:
    found = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\da-fA-F:]+\]):(\d{1,5})", text := str(value).strip())
    if not found or int(found[1]) > 65_535:
        raise ValueError("write it as tcp://HOST:PORT, as `dask scheduler` prints it")
    return text


class Effort(Options):
    time_limit: float | None = Field(None, gt=0, le=1e7)
    iterations: int | None = Field(None, ge=1, le=10**12)
    seed: int = Field(0, ge=0, le=2**63)
    workers: int | None = Field(None, ge=1, le=1024)
    scheduler: Annotated[str, BeforeValidator(_address)] | None = None

    @property
    def worker_count(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        return self.workers or min(cores, 8)

    def share(self, part: float) -> "Effort":
        """For one of several searches under one time limit."""
        return self.model_copy(update={"time_limit": self.time_limit and self.time_limit * part})
