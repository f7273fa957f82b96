"""Add the layers of a GeoPackage to the project, styled, as a group."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingLayerPostProcessorInterface,
    QgsProviderRegistry,
)

CORRECTIONS = "Corrections"  # the title of their group

# The styles say, in these properties, where each layer goes and whether it is turned on.
_RANK = "arcgis_route/rank"
_SHOWN = "arcgis_route/shown"
_PACKAGE = "arcgis_route/package"  # on a group: the file whose layers it has

# QGIS does not keep the Python side of a post-processor alive.
_arrangers: list[_Arranger] = []


def layer_address(package: Path, name: str) -> str:
    return f"{package}|layername={name}"


def layer_names(package: Path) -> list[str]:
    """Those with shapes."""
    found = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(str(package))
    return [layer.name() for layer in found if layer.name() != "layer_styles"]


def load_when_done(package: Path, title: str, context: QgsProcessingContext) -> None:
    """Processing adds the layers itself, on the main thread, once the whole run or model has ended."""
    _arrangers[:] = [arranger for arranger in _arrangers if not arranger.is_done]
    for name in layer_names(package):
        details = QgsProcessingContext.LayerDetails(name, context.project(), name)
        details.forceName = True
        _arrangers.append(_Arranger(package, title))
        details.setPostProcessor(_arrangers[-1])
        context.addLayerToLoadOnCompletion(layer_address(package, name), details)


class _Arranger(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, package: Path, title: str) -> None:
        super().__init__()
        self._package = str(package)
        self._title = title
        self.is_done = False

    def postProcessLayer(self, layer: QgsMapLayer, context: QgsProcessingContext, _: QgsProcessingFeedback) -> None:
        layer.loadDefaultStyle()
        root = context.project().layerTreeRoot()
        loose = root.findLayer(layer.id())
        group = self._group(root)
        above = [node for node in group.findLayers() if node.layer() and _rank(node.layer()) <= _rank(layer)]
        node = group.insertLayer(len(above), layer)
        node.setItemVisibilityChecked(str(layer.customProperty(_SHOWN, True)).lower() == "true")
        node.setExpanded(layer.name() in ("steps", "segments"))
        if loose:
            loose.parent().removeChildNode(loose)
        self.is_done = True

    def _group(self, root: QgsLayerTreeGroup) -> QgsLayerTreeGroup:
        for group in root.findGroups():
            if group.customProperty(_PACKAGE) == self._package:
                return group
        # Corrections are drawn over everything else.
        is_under_corrections = any(node.name() == CORRECTIONS for node in root.children()[:1])
        group = root.insertGroup(1 if is_under_corrections else 0, self._title)
        group.setCustomProperty(_PACKAGE, self._package)
        return group


def _rank(layer: QgsMapLayer) -> int:
    return int(layer.customProperty(_RANK, 0))
