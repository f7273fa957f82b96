"""File Geodatabases, with field aliases and coded domains."""

import uuid
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyogrio
import shapely

from arcgis_route.formats.layer import Layer, fields_of, with_narrow_types
from arcgis_route.formats.names import distinct, field_name
from arcgis_route.formats.xml_text import legal, tag

_DRIVER = "OpenFileGDB"
_NAME_LENGTH = 64
_ALIAS_LENGTH = 255
_OWN_FIELDS = ("objectid", "shape", "shape_length", "shape_area")
_KEYWORDS = (
    "add alter and between by column create delete drop exists for from group in insert into is like not null or "
    "order select set table update values where"
)

_CATALOGUE = "a00000004.gdbtable"  # the system table GDB_Items
_CODED_DOMAIN = "{8C368B12-A12E-4C7E-9638-C9C64E69E98F}"  # its row in GDB_ItemTypes
_NAMESPACES = (
    'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema" '
    'xmlns:typens="http://www.esri.com/schemas/ArcGIS/10.1"'
)


class Domain(NamedTuple):
    """The values that a field may have. Domains with the same title become one."""

    title: str
    names: Mapping[str | int, str]  # what is shown for each code: texts, or short integers


class Caption(NamedTuple):
    alias: str
    domain: Domain | None = None


Captions = Mapping[str, Mapping[str, Caption]]  # by layer, and then by field


def write_geodatabase(
    path: Path, layers: Mapping[str, Layer], captions: Captions, about: Mapping[str, str], credit: str = ""
) -> None:
    """Write a feature class for each layer.

    Args:
        path: The folder to make, whose name ends in .gdb.
        layers: By name.
        captions: A field that has none is shown by its name, as it was before ArcGIS's rules changed it.
        about: The rows of the table `about`.
        credit: It goes where ArcGIS shows it: in each layer's metadata.
    """
    metadata = f"<metadata><dataIdInfo>{tag('idCredit', credit)}</dataIdInfo></metadata>"
    try:
        with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # GDAL remarks that it makes new UUIDs
            # The domains must be there before the layers that use them, and only a table can begin the file.
            rows = pd.DataFrame({"item": list(about), "value": list(about.values())}, dtype=object)
            pyogrio.write_dataframe(rows, path, layer="about", driver=_DRIVER)
            _add_domains(path, captions)
            for name, layer in layers.items():
                pyogrio.write_arrow(
                    _arrow_table(layer, captions.get(name, {})),
                    path,
                    layer=name,
                    driver=_DRIVER,
                    geometry_name="geometry",
                    geometry_type=layer.geometry_type,
                    crs=layer.table.crs.to_wkt(),
                    layer_options={"DOCUMENTATION": metadata},
                )
    except RuntimeError as error:  # GDAL's account of a full disk
        raise OSError(str(error)) from error


def _arrow_table(layer: Layer, captions: Mapping[str, Caption]) -> pa.Table:
    """GDAL takes a field's alias and domain from its metadata in Arrow. pyogrio has no other way to give them."""
    table = with_narrow_types(layer.table)
    fields = []
    columns = []
    for name, allowed_name in _allowed_names(fields_of(table)).items():
        column = pa.array(table[name], pa.string() if table[name].dtype.kind == "O" else None, from_pandas=True)
        alias, domain = captions.get(name, Caption(name))
        metadata = {"GDAL:OGR:alternative_name": legal(alias)[:_ALIAS_LENGTH]}
        if domain:
            metadata["GDAL:OGR:domain_name"] = domain.title
        fields.append(pa.field(allowed_name, column.type, metadata=metadata))
        columns.append(column)
    shapes = pa.array(shapely.to_wkb(table.geometry.to_numpy()), pa.binary())
    return pa.table([*columns, shapes], schema=pa.schema([*fields, pa.field("geometry", pa.binary())]))


def _allowed_names(fields: list[str]) -> dict[str, str]:
    keywords = _KEYWORDS.split()
    wanted = [f"{name}_" if name.lower() in keywords else name for name in map(field_name, fields)]
    return dict(zip(fields, distinct(wanted, _NAME_LENGTH, (*_OWN_FIELDS, "geometry")), strict=True))


def _add_domains(path: Path, captions: Captions) -> None:
    """pyogrio cannot make a domain, so each is appended to the catalogue, as the row that GDAL itself would write."""
    names_by_title: dict[str, dict[str | int, str]] = {}
    for of_layer in captions.values():
        for domain in (caption.domain for caption in of_layer.values() if caption.domain):
            names_by_title.setdefault(domain.title, {}).update(domain.names.items())
    if not names_by_title:
        return
    titles = list(names_by_title)
    rows = {
        "UUID": [f"{{{uuid.uuid4()}}}".upper() for _ in titles],
        "Type": _CODED_DOMAIN,
        "Name": titles,
        "PhysicalName": [title.upper() for title in titles],
        "Path": "",
        "URL": "",
        "Definition": [_definition(title, names) for title, names in names_by_title.items()],
        "Properties": np.int32(1),
    }
    # Before 0.13, pyogrio appends the fields by their place and not by their names.
    fields = pyogrio.read_info(path / _CATALOGUE)["fields"]
    table = pd.DataFrame({field: rows.get(field) for field in fields})
    pyogrio.write_dataframe(table, path / _CATALOGUE, layer="GDB_Items", driver=_DRIVER, append=True)


def _definition(title: str, names: Mapping[str | int, str]) -> str:
    is_text = isinstance(next(iter(names)), str)
    field_type, code_type = ("String", "string") if is_text else ("SmallInteger", "short")
    values = "".join(
        f'<CodedValue xsi:type="typens:CodedValue">{tag("Name", name)}'
        + tag("Code", code).replace("<Code>", f'<Code xsi:type="xs:{code_type}">')
        + "</CodedValue>"
        for code, name in names.items()
    )
    return (
        f'<typens:GPCodedValueDomain2 xsi:type="typens:GPCodedValueDomain2" {_NAMESPACES}>'
        f"{tag('DomainName', title)}<FieldType>esriFieldType{field_type}</FieldType>"
        "<MergePolicy>esriMPTDefaultValue</MergePolicy><SplitPolicy>esriSPTDuplicate</SplitPolicy>"
        f"{tag('Description', title)}<Owner></Owner>"
        f'<CodedValues xsi:type="typens:ArrayOfCodedValue">{values}</CodedValues></typens:GPCodedValueDomain2>'
    )
