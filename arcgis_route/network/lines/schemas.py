"""Recognise a layer that follows a published schema. The schemas themselves are data, in schemas.toml."""

import tomllib
from functools import cache
from importlib.resources import files

import numpy as np
from pydantic import BaseModel, ConfigDict, Field

from arcgis_route.base.arrays import Array
from arcgis_route.inputs.fields import Synonyms, candidates, plain
from arcgis_route.inputs.table import Table
from arcgis_route.network.osm.extract import Tags


class Rule(BaseModel):
    """What a combination of values says of a feature."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    when: dict[str, list[str]]
    road_class: str = Field("", alias="class")
    tags: Tags = {}

    def holds(self, table: Table) -> Array:
        """Mark the features that have all the values."""
        holds = np.ones(len(table.rows), bool)
        for names, values in self.when.items():
            column = next(iter(candidates(table.columns, names)), None)
            wanted = set(map(plain, values))
            holds &= np.array([plain(text) in wanted for text in table.text(column)], bool)
        return holds


class Schema(BaseModel):
    """An entry of schemas.toml, which explains the parts. The one with no name fits every layer."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str = ""
    signs: list[str] = []
    fields: Synonyms = {}
    oneway: dict[str, list[str]] = {}
    classes: dict[str, list[str]] = {}
    rules: list[Rule] = []
    is_from_osm: bool = False  # its speeds are in km/h, and its ramps share a vertex only where they meet
    is_two_way: bool = False  # one line stands for both carriageways, even of a motorway

    def fits(self, columns: list[str]) -> bool:
        present = set(map(plain, columns))
        return any(present.issuperset(sign.split()) for sign in self.signs)


def find_schema(columns: list[str]) -> Schema:
    """The schema that a layer with these fields follows."""
    return next((schema for schema in _published() if schema.fits(columns)), Schema())


def by_value(values_by_meaning: dict[str, list[str]]) -> dict[str, str]:
    """Turn one of a schema's tables of codes round."""
    return {value: meaning for meaning, values in values_by_meaning.items() for value in values}


@cache
def _published() -> list[Schema]:
    text = (files("arcgis_route.network.lines") / "schemas.toml").read_text(encoding="utf-8")
    return [Schema.model_validate(entry) for entry in tomllib.loads(text)["schema"]]
