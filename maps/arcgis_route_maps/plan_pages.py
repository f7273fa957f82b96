"""The `Pages` of arcgis_route.plan.pages, which a Plan finds through the entry point `arcgis_route.pages`."""

from arcgis_route_maps.compare_page import comparison_page
from arcgis_route_maps.crew_page import write_crew_pages
from arcgis_route_maps.driven_map import write_driven_map
from arcgis_route_maps.network_map import write_network_map
from arcgis_route_maps.overview import overview_map, write_overview

__all__ = [
    "comparison_page",
    "overview_map",
    "write_crew_pages",
    "write_driven_map",
    "write_network_map",
    "write_overview",
]
