"""Two plans side by side, each as the page shows it."""

from fastapi import APIRouter
from fastapi.responses import JSONResponse, Response

from arcgis_route.api.compare import Comparison, compare_plans
from arcgis_route_planner.desk import Desk, TheDesk
from arcgis_route_planner.downloads import text_download
from arcgis_route_planner.layers import features

router = APIRouter(prefix="/api/comparison")


@router.get("")
def describe_comparison(a: str, b: str, desk: TheDesk) -> JSONResponse:
    comparison = _compared(desk, a, b)
    tables = (comparison.table(), comparison.moved_table())
    return JSONResponse(
        {
            "headline": comparison.summary["headline"],
            "notes": comparison.summary["notes"],
            "tables": [table.reset_index().to_dict("split", index=False) for table in tables],
            "moved": features(comparison.moved[["change", "geometry"]]),
        }
    )


@router.get("/page")
def comparison_page(a: str, b: str, desk: TheDesk) -> Response:
    return text_download(_compared(desk, a, b).html(), "comparison.html")


def _compared(desk: Desk, a: str, b: str) -> Comparison:
    return compare_plans(desk.plan(a).plan(), desk.plan(b).plan(), name_a=a, name_b=b)
