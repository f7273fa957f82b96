"""The GeoPackages as QGIS draws them, with no plugin."""

import unittest
from collections import Counter
from xml.etree import ElementTree

from harness import SAMPLE, SCRATCH, command
from qgis.core import QgsExpression, QgsMapRendererSequentialJob, QgsMapSettings, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtCore import QSize

PLAN = SCRATCH / "sectors"
NETWORK = SCRATCH / "network"
SIDE = 400  # pixels


def plan_layer(name):
    return QgsVectorLayer(f"{PLAN / 'export' / 'plan.gpkg'}|layername={name}")


def draw(layer, extent=None):
    """How many pixels have each colour, and the texts of the labels."""
    settings = QgsMapSettings()
    settings.setLayers([layer])
    settings.setDestinationCrs(layer.crs())
    settings.setOutputSize(QSize(SIDE, SIDE))
    settings.setExtent(extent or layer.extent().scaled(1.3))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    colours = Counter(image.pixelColor(x, y).name() for x in range(SIDE) for y in range(SIDE))
    labels = job.takeLabelingResults()
    return colours, {label.labelText for label in labels.labelsWithinRect(settings.visibleExtent())}


def around(feature, reach):
    middle = feature.geometry().interpolate(feature.geometry().length() / 2).asPoint()
    return QgsRectangle(middle.x() - reach, middle.y() - reach, middle.x() + reach, middle.y() + reach)


class Styles(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        command("run", SAMPLE / "sectors.toml", "--out", PLAN, "--iterations", 300, "--workers", 1)
        command("export", PLAN, "--format", "gpkg,gdb", "--crs", "EPSG:26985")
        command("network", SAMPLE / "centrelines.shp.zip", "--out", NETWORK)

    def test_each_route_has_its_colour_from_the_map(self):
        steps = plan_layer("steps")
        colours = {category.symbol().color().name() for category in steps.renderer().categories()}
        pixels, _ = draw(steps)
        self.assertEqual(len(colours), 4)
        for colour in colours:
            self.assertIn(colour, (PLAN / "map.html").read_text("utf-8"))
            self.assertGreater(pixels[colour], 50)

    def test_qgis_understands_every_expression(self):
        command("new-corrections", SCRATCH / "blank.gpkg")
        formulas = set()
        for package in (PLAN / "export" / "plan.gpkg", NETWORK / "network.gpkg", SCRATCH / "blank.gpkg"):
            for style in QgsVectorLayer(f"{package}|layername=layer_styles").getFeatures():
                for element in ElementTree.fromstring(style["styleQML"]).iter():
                    is_formula = element.get("name") == "expression"
                    formulas |= {element.get("attr"), element.get("fieldName"), is_formula and element.get("value")}
        self.assertGreater(len(formulas), 15)
        self.assertEqual([each for each in formulas if each and QgsExpression(each).hasParserError()], [])

    def test_deadhead_takes_less_ink_than_service(self):
        ink = {}
        for action in ("service", "deadhead"):
            steps = plan_layer("steps")
            step = next(steps.getFeatures(f"action = '{action}' AND length_m > 150"))
            steps.setSubsetString(f"fid = {step.id()}")
            pixels, _ = draw(steps, around(step, 50))
            ink[action] = SIDE * SIDE - pixels["#ffffff"]
        self.assertTrue(0 < ink["deadhead"] < 0.7 * ink["service"], ink)

    def test_stops_and_sectors_are_labelled(self):
        self.assertLessEqual({"Start, End", "Dump"}, draw(plan_layer("stops"))[1])
        self.assertEqual({label[:2] for label in draw(plan_layer("sectors"))[1]}, {"S1", "S2", "S3", "S4"})

    def test_the_networks_segments_are_drawn_by_kind_and_named_close_up(self):
        segments = QgsVectorLayer(f"{NETWORK / 'network.gpkg'}|layername=segments")
        pixels, labels = draw(segments)
        self.assertGreater(min(pixels["#3d4b57"], pixels["#0072b2"]), 20)
        self.assertEqual(labels, set())
        street = next(segments.getFeatures("name = 'Birch Hollow Road'"))
        self.assertIn("Birch Hollow Road", draw(segments, around(street, 0.003))[1])

    def test_gdal_reads_the_geodatabases_aliases_and_domains(self):
        from osgeo import gdal

        database = gdal.OpenEx(str(PLAN / "export" / "plan.gdb"))
        fields = {field.name: field for field in database.GetLayerByName("steps").schema}
        self.assertEqual(fields["length_m"].GetAlternativeName(), "Length (m)")
        domain = database.GetFieldDomain(fields["action"].GetDomainName())
        self.assertEqual(domain.GetEnumeration(), {"service": "Service", "deadhead": "Deadhead"})
