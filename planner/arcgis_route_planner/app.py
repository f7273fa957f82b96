"""The server's application: its endpoints behind the guard."""

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.concurrency import run_in_threadpool

from arcgis_route_planner.desk import Desk
from arcgis_route_planner.endpoints import comparing, driving, editing, files, new_plan, page, plans, results
from arcgis_route_planner.failures import FormError, message_of, status_of
from arcgis_route_planner.folder import Folder
from arcgis_route_planner.guard import Guard


def create_app(folder: Folder, token: str, port: int) -> Guard:
    desk = Desk(folder)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await run_in_threadpool(desk.close)

    app = FastAPI(openapi_url=None, lifespan=lifespan, redirect_slashes=False)
    app.state.desk = desk
    app.state.token = token
    for endpoints in (page, files, new_plan, plans, editing, results, comparing, driving):
        app.include_router(endpoints.router)

    @app.middleware("http")
    async def explain_errors(request: Request, answer: Callable[[Request], Awaitable[Response]]) -> Response:
        try:
            return await answer(request)
        except Exception as error:
            message = message_of(error, folder)
            fields = error.fields if isinstance(error, FormError) else {}
            return JSONResponse({"message": message, "fields": fields}, status_of(error))

    @app.exception_handler(RequestValidationError)
    def explain_bad_request(_: Request, error: RequestValidationError) -> Response:
        problem = error.errors()[0]
        return JSONResponse({"message": f"{problem['loc'][-1]}: {problem['msg']}."}, 422)

    return Guard(app, token, port)
