"""The command `network`."""

from typing import Any

from arcgis_route.base.progress import Listener
from arcgis_route.formats.folder import check_destination
from arcgis_route.network.load import read_network
from arcgis_route.report.survey import MANIFEST, check_unedited, survey
from arcgis_route.request.network import NetworkRequest
from arcgis_route.request.output import NetworkOutput


def survey_network(request: NetworkRequest, output: NetworkOutput, listener: Listener) -> dict[str, Any]:
    """Read the streets, write what was found, and return its summary."""
    check_destination(output.out, MANIFEST)
    check_unedited(output.out)
    found = survey(read_network(request, listener))
    found.save(output.out)
    return found.summary
