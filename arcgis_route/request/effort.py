"""How hard to search."""

import os
import re
from typing import Annotated

from pydantic import BeforeValidator, Field

from arcgis_route.base.options import Form, Group, Help, Options

_MOST_USUAL_WORKERS = 8


def _scheduler_address(value: object) -> str:
    text = str(value).strip()
    found = re.fullmatch(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[\da-fA-F:]+\]):(\d{1,5})", text)
    if not found or int(found[1]) > 65_535:
        raise ValueError("write it as tcp://HOST:PORT, as `dask scheduler` prints it")
    return text


class Effort(Options):
    time_limit: Annotated[
        float | None,
        Field(gt=0, le=1e7),
        Help("Search for this many seconds.", "SECONDS", Group.SEARCH, usual="suits the size"),
    ] = None
    iterations: Annotated[
        int | None,
        Field(ge=1, le=10**12),
        Help("Search this many steps on each worker, which gives the same routes every time.", "N", Group.SEARCH),
    ] = None
    seed: Annotated[int, Field(ge=0, le=2**63), Help("Another seed gives other routes.", "N", Group.SEARCH)] = 0
    workers: Annotated[
        int | None,
        Field(ge=1, le=1024),
        Help("Cores to use.", "N", Group.SEARCH, usual=f"all, up to {_MOST_USUAL_WORKERS}; or all the cluster's"),
    ] = None
    scheduler: Annotated[
        Annotated[str, BeforeValidator(_scheduler_address)] | None,
        Help("Search on the Dask cluster at this address.", "tcp://HOST:PORT", Group.SEARCH, Form.TEXT),
    ] = None

    @property
    def worker_count(self) -> int:
        if self.workers:
            return self.workers
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(cores or 1, _MOST_USUAL_WORKERS)

    def share(self, part: float) -> "Effort":
        """The effort for one of several searches under one time limit."""
        if self.time_limit is None:
            return self
        return self.model_copy(update={"time_limit": self.time_limit * part})
