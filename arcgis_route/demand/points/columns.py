"""The columns that lists of meters and bins usually have, in English, Portuguese and Spanish."""

from arcgis_route.inputs.fields import Synonyms, plain

SYNONYMS: Synonyms = {
    "id": "id meterid meterno meternumber meter pointid binid accountid account serial medidor hidrometro contador "
    "instalacao matricula codigo cuenta",
    "latitude": "latitude lat latitud latdd y ycoord coordy pointy northing coordenaday utmy norte",
    "longitude": "longitude lon lng long longitud londd x xcoord coordx pointx easting coordenadax utmx este leste",
    "position": "wkt geometry geom thegeom latlon latlng latlong coordinates coords coordenadas gps",
    "count": "count metercount bincount meters bins quantity qty quantidade qtd qtde cantidad medidores "
    "carts cartcount containers customers households bins1",
    "weight": "weightkg kg weight wastekg loadkg demand pesokg peso carga demanda weight1",
    "pounds": "weightlb weightlbs lb lbs pounds",
    "seconds": "seconds servicetimes serviceseconds services servicetime readtime segundos tempos tempodeservico "
    "temposervico tempo tiempos tiempodeservicio tiemposervicio tiempo",
    "minutes": "minutes servicetimemin serviceminutes servicemin minutos tempomin tiempomin",
    "cross_street": "crossstreet crossst intersectingstreet",
    "street": "street streetname stname onstreet addrstreet road logradouro nomelogradouro rua calle "
    "nombrecalle via strasse",
    "number": "housenumber streetnumber houseno housenum addrhousenumber addressnumber addnum addnumber stnum "
    "number numero num nro no nr n altura hausnummer",
    "address": "address fulladdress streetaddress serviceaddress siteaddress propertyaddress premiseaddress "
    "address1 addressline1 fulladdr addr endereco morada direccion domicilio adresse",
    "number_suffix": "streetnumbersuffix numbersuffix addnumsuf",
    "type": "streetsuffix streettype sttype stpostyp suffix tipologradouro tipovia",
    "pre_type": "pretype stpretyp",
    "prefix": "dirprefix predir stpredir streetprefix prefix",
    "suffix": "dirsuffix postdir stposdir sufdir",
    "postcode": "postcode zip zipcode postalcode addrpostcode cep codigopostal cp plz",
    "city": "city town addrcity cidade municipio ciudad localidad ort",
    "earliest": "earliest earliesttime notbefore windowstart timewindowstart timewindowstart1",
    "latest": "latest latesttime notafter windowend timewindowend timewindowend1",
    "vehicle": "vehicle vehicletype trucktype truck",
    "stream": "stream wastestream fraction",
    "volume": "volumem3 volume m3",
    "litres": "litres liters volumel litros",
}
WEIGHT_ROLES = ("weight", "pounds")

# A single letter is too weak a sign of a header, unless it is x or y.
_KNOWN = {name for names in SYNONYMS.values() for name in names.split() if len(name) > 1 or name in ("x", "y")}


def count_recognised(cells: list[str], chosen: list[str]) -> int:
    """How many of these cells are usual column names, or names that the user has `chosen`.

    This finds the header among a file's first rows.
    """
    names = _KNOWN | {plain(name) for name in chosen}
    found = {plain(cell) for cell in cells} - {""}
    return len(found & names)
