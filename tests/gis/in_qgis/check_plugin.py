"""The algorithms, given layers as a user has them."""

import os
import time
import unittest
from pathlib import Path
from unittest import mock

from harness import PROJECT, QUICK, SAMPLE, SCRATCH, SOUTH, UTM, WEST, Log, add, ladder, line, run, summary, values_of
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsVectorLayer,
)

CORNER = f"{WEST},{SOUTH} [{UTM}]"


class Plugin(unittest.TestCase):
    def setUp(self):
        PROJECT.clear()
        self.out = SCRATCH / self.id().rpartition(".")[2][:30]

    def plan(self, job, log=None, **values):
        return run(job, {"OUT": str(self.out), **QUICK, **values}, log)

    def test_every_algorithm_has_all_its_parameters(self):
        from arcgis_route_qgis import declared

        commands = declared.read_commands(Path(declared.__file__).with_name("algorithms.json"))
        for command in commands:
            algorithm = QgsApplication.processingRegistry().algorithmById(
                f"arcgisroute:{command.name.replace('-', '')}"
            )
            names = {parameter.name() for parameter in algorithm.parameterDefinitions()}
            self.assertEqual(names - {"LOAD"}, {parameter.name for parameter in command.parameters})
        self.assertGreaterEqual(len(commands), 8)

    def test_selected_and_unsaved_features_picked_fields_and_a_clicked_depot(self):
        layer = ladder()
        layer.startEditing()
        add(layer, line((200, 0), (300, 0)), None, "new", "New Street")
        layer.selectByExpression("key <> 'r100'")
        selected = QgsProcessingFeatureSourceDefinition(layer.id(), selectedFeaturesOnly=True)
        log = Log()
        result = self.plan(
            "collect",
            log,
            STREETS=selected,
            FIELD_NAME="called",
            FIELD_ID="key",
            DEPOT=CORNER,
            DUMP=f"{WEST + 200},{SOUTH + 100} [{UTM}]",
            CAPACITY=5000,
            UNITS="us",
            TURN_DELAYS=False,
        )
        keys = {"a0-0", "a0-100", "a100-0", "a100-100", "r0", "r200", "new"}
        self.assertEqual(set(values_of(result["STEPS_LAYER"], "source_id")), keys)
        self.assertIn("New Street", values_of(result["STEPS_LAYER"], "name"))
        stops = QgsVectorLayer(result["STOPS_LAYER"])
        self.assertEqual(stops.crs().authid(), UTM)
        self.assertLess(next(stops.getFeatures()).geometry().asPoint().distance(WEST, SOUTH), 0.05)
        settings = summary(self.out)["settings"]
        self.assertEqual((settings["units"], settings["turn_delays"]), ("us", False))
        self.assertTrue(any("no turn restrictions" in warning for warning in log.warnings))
        self.assertEqual(log.progress(), 100)

        group = PROJECT.layerTreeRoot().children()[0]
        names = [node.name() for node in group.children()]
        self.assertEqual((names[0], names[-1]), ("stops", "streets"))
        self.assertEqual(len(PROJECT.layerTreeRoot().children()), 2)
        steps = group.children()[names.index("steps")]
        self.assertTrue(steps.isVisible())
        self.assertFalse(group.children()[names.index("directions")].isVisible())
        self.assertEqual(steps.layer().renderer().classAttribute(), "route")
        layer.rollBack()

    def test_a_plan_in_the_project_is_kept_and_one_that_has_left_it_is_replaced(self):
        self.plan("cover", STREETS=ladder())
        self.assertEqual(self.plan("cover", STREETS=ladder(), LOAD=False)["OUT"], f"{self.out}-2")
        PROJECT.clear()
        self.assertEqual(self.plan("cover", STREETS=ladder(), LOAD=False)["OUT"], str(self.out))
        (copies,) = Path(f"{self.out}-inputs").iterdir()
        self.assertIn(copies.name, (self.out / "job.toml").read_text("utf-8"))

    def test_corrections_are_drawn_in_new_layers_and_used_unsaved(self):
        run("newcorrections", {"OUT": str(SCRATCH / "known.gpkg")})
        layers = list(PROJECT.mapLayers().values())
        (lines,) = PROJECT.mapLayersByName("correction_lines")
        editor = lines.editorWidgetSetup(lines.fields().lookupField("rule"))
        self.assertEqual(editor.type(), "ValueMap")
        self.assertIn("no-turn", [rule for entry in editor.config()["map"] for rule in entry.values()])
        streets = ladder()
        lines.setCrs(streets.crs())
        lines.startEditing()
        add(lines, line((100, 0), (100, 100)), None, "closed", None, None, None, "a sinkhole")
        result = self.plan("meters", STREETS=streets, CORRECTIONS=layers, CREWS=1)
        (reason,) = values_of(result["UNSERVED_LAYER"], "reason")
        self.assertIn("a sinkhole", reason)
        lines.rollBack()

    def test_an_edited_network_keeps_its_other_layers(self):
        streets = SCRATCH / "streets"
        run("network", {"STREETS": str(SAMPLE / "stevenson.osm.pbf"), "OUT": str(streets)})
        (segments,) = PROJECT.mapLayersByName("segments")
        segments.startEditing()
        for feature in segments.getFeatures("name = 'Birch Hollow Road'"):
            segments.changeAttributeValue(feature.id(), segments.fields().lookupField("closed"), "flooded")
        boundary = str(SAMPLE / "boundary.geojson")
        result = self.plan("meters", STREETS=segments.id(), WITHIN=boundary, LOAD=False)
        self.assertIn("flooded", " ".join(values_of(result["UNSERVED_LAYER"], "reason")))
        self.assertGreater(summary(self.out)["totals"]["points_served"], 1000)  # from the layer `addresses`
        segments.rollBack()

    def test_a_model_goes_on_with_the_routes(self):
        given = {"STREETS": ladder().id(), "CREWS": 2, "LOAD": False, "OUT": str(self.out), **QUICK}
        meters = QgsProcessingModelChildAlgorithm("arcgisroute:meters")
        meters.setChildId("meters")
        for name, value in given.items():
            meters.addParameterSources(name, [QgsProcessingModelChildParameterSource.fromStaticValue(value)])
        centroids = QgsProcessingModelChildAlgorithm("native:centroids")
        centroids.setChildId("centroids")
        routes = QgsProcessingModelChildParameterSource.fromChildOutput("meters", "ROUTES_LAYER")
        centroids.addParameterSources("INPUT", [routes])
        output = QgsProcessingModelOutput("middles")
        output.setChildOutputName("OUTPUT")
        centroids.setModelOutputs({"middles": output})
        model = QgsProcessingModelAlgorithm("model", "")
        model.addChildAlgorithm(meters)
        model.addChildAlgorithm(centroids)
        model.updateDestinationParameters()
        (destination,) = (parameter.name() for parameter in model.destinationParameterDefinitions())
        context = QgsProcessingContext()
        context.setProject(PROJECT)
        _, is_done = model.run({destination: str(SCRATCH / "middles.gpkg")}, context, Log())
        self.assertTrue(is_done)
        self.assertEqual(values_of(str(SCRATCH / "middles.gpkg"), "route"), ["R1", "R2"])

        run("export", {"PLAN": str(self.out), "FORMATS": ["pdf", "xlsx"], "OUT": str(SCRATCH / "paper")})
        self.assertEqual({path.name for path in (SCRATCH / "paper").glob("plan.*")}, {"plan.pdf", "plan.xlsx"})

    def test_our_error_is_reported_as_it_is(self):
        with self.assertRaisesRegex(QgsProcessingException, "--shift soon: write a length of time"):
            self.plan("meters", STREETS=ladder(), SHIFT="soon")
        self.assertEqual(list(SCRATCH.glob(f"{self.out.name}*")), [])

    def test_two_ways_of_giving_one_option_are_refused(self):
        with self.assertRaisesRegex(QgsProcessingException, "Give only one of these: Streets; Or a place"):
            self.plan("meters", STREETS=ladder(), AREA=str(SAMPLE / "stevenson.osm.pbf"))

    def test_a_missing_program_is_explained(self):
        missing = mock.patch.dict(os.environ, ARCGIS_ROUTE_PROGRAM=str(SCRATCH / "gone"))
        with missing, self.assertRaisesRegex(QgsProcessingException, "pipx install"):
            self.plan("meters", STREETS=ladder())

    def test_cancel_ends_the_search(self):
        log = Log()
        log.pushConsoleInfo = lambda text: "%" in text and log.cancel()
        began = time.monotonic()
        with self.assertRaisesRegex(QgsProcessingException, "Cancelled"):
            self.plan("meters", log, STREETS=str(SAMPLE / "centrelines.shp.zip"), ITERATIONS=None, TIME_LIMIT=3000)
        self.assertLess(time.monotonic() - began, 1000)
        self.assertFalse(self.out.exists())
