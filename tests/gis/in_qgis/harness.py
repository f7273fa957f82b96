"""A headless QGIS with the plugin installed from its zip. `make test-qgis` runs these checks in QGIS's own Python."""

import atexit
import gc
import json
import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProject,
    QgsVectorLayer,
)

SCRATCH = Path(tempfile.mkdtemp(prefix="in QGIS é ")).resolve()
PLUGINS = SCRATCH / "profiles" / "default" / "python" / "plugins"
SAMPLE = SCRATCH / "sample"
QUICK = {"ITERATIONS": 300, "WORKERS": 1}
UTM = "EPSG:32618"
WEST = 350_000
SOUTH = 4_360_000

os.environ["QT_QPA_PLATFORM"] = "offscreen"
os.environ["PROJ_NETWORK"] = "OFF"  # conda turns it on, and tests download nothing
os.environ["QGIS_CUSTOM_CONFIG_PATH"] = str(SCRATCH)
for service in ("OVERPASS", "NOMINATIM"):
    os.environ[f"ARCGIS_ROUTE_{service}_URL"] = "http://127.0.0.1:9"


def command(*arguments):
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("PYTHON", "PROJ", "GDAL"))}
    program = os.environ["ARCGIS_ROUTE_PROGRAM"]
    subprocess.run([program, *map(str, arguments)], env=environment, check=True, capture_output=True)


def _start():
    command("sample", SAMPLE)
    command("qgis-plugin", "--out", SCRATCH / "plugin.zip")
    with zipfile.ZipFile(SCRATCH / "plugin.zip") as archive:
        archive.extractall(PLUGINS)
    application = QgsApplication([], True, str(SCRATCH / "profiles" / "default"))
    application.initQgis()
    sys.path += [str(Path(QgsApplication.pkgDataPath(), "python", "plugins")), str(PLUGINS)]
    from processing.core.Processing import Processing

    import arcgis_route_qgis

    assert PLUGINS in Path(arcgis_route_qgis.__file__).parents
    Processing.initialize()
    plugin = arcgis_route_qgis.classFactory(None)
    plugin.initGui()
    return application, plugin


def _stop():
    """QGIS crashes at exit if its objects outlive it."""
    PROJECT.clear()
    _PLUGIN.unload()
    gc.collect()
    shutil.rmtree(SCRATCH, ignore_errors=True)


_APPLICATION, _PLUGIN = _start()
PROJECT = QgsProject.instance()
atexit.register(_stop)


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.lines = []
        self.warnings = []

    def pushConsoleInfo(self, text):
        self.lines.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


def run(name, values, log=None):
    """As the Toolbox does: run the algorithm, and then add its layers to the project."""
    import processing

    context = QgsProcessingContext()
    context.setProject(PROJECT)
    return processing.runAndLoadResults(f"arcgisroute:{name}", values, feedback=log or Log(), context=context)


def summary(folder):
    return json.loads(Path(folder, "plan.json").read_bytes())


def add(layer, wkt, *attributes):
    feature = QgsFeature(layer.fields())
    feature.setGeometry(QgsGeometry.fromWkt(wkt))
    feature.setAttributes([*attributes])
    assert layer.addFeature(feature)


def line(*points):
    return "LineString({})".format(", ".join(f"{WEST + x} {SOUTH + y}" for x, y in points))


def ladder():
    """A memory layer in the project: two avenues of 200 m, and three rungs of 100 m between them."""
    layer = QgsVectorLayer(
        f"LineString?crs={UTM}&field=fid:integer&field=key:string&field=called:string", "my/roads", "memory"
    )
    layer.startEditing()
    for x in (0, 100):
        for y in (0, 100):
            add(layer, line((x, y), (x + 100, y)), 1, f"a{x}-{y}", f"Avenue {y}")
    for x in (0, 100, 200):
        add(layer, line((x, 0), (x, 100)), 1, f"r{x}", f"Rung {x}")
    assert layer.commitChanges()
    return PROJECT.addMapLayer(layer)


def values_of(address, field):
    return [feature[field] for feature in QgsVectorLayer(address).getFeatures()]
