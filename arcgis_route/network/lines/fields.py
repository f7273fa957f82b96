"""The fields that street layers usually have."""

from arcgis_route.inputs.fields import Synonyms


def _range_names(side: str, end: str) -> str:
    """As in L_FROM, LFROMADD, L_F_ADD, FromAddr_L and LEFT_FROM."""
    forms = "{s}{end} {s}{end}add {s}{end}hn {s}{end}addr {s}{e}add {s}add{end} {end}addr{s} {end}add{s} {end}{side} "
    forms += "{side}{end} {side}{end}add {end}{s} {s}{low} {side}{low} {s}{low}hn {latin}{lado} {lado}{latin}"
    latin, low = {"from": ("ini", "low"), "to": ("fim", "high")}[end]
    lado = {"left": "esq", "right": "dir"}[side]
    return forms.format(side=side, s=side[0], end=end, e=end[0], low=low, latin=latin, lado=lado)


# These can mean nothing but the direction of travel; the rest may be a compass point in the name.
SURE_ONE_WAY = (
    "oneway onewaydir onewaycode isoneway dirtravel diroftravel dirtrav traveldir trafficdir trafdir "
    "sentidounico maounica unidirecional unidireccional"
)
SYNONYMS: Synonyms = {
    "name": "fullname fullstreet street name streetname streetnam stname roadname rdname label logradouro "
    "nomelogradouro nomelogra nmlog nome rua calle nombrecalle nombrevia nombre via",
    "type": "streettype streettyp sttype suftype posttype suffix tipologradouro tipologra tipovia",
    "oneway": f"{SURE_ONE_WAY} direction sentido mao flow dir",
    "class": "highway fclass class roadclass rdclass funcclass functclass mtfcc classe clase hierarquia jerarquia "
    "categoria roadtype",
    "busy": "busy majorroad",
    "mph": "mph speedmph",
    "speed": "speedkmh speedkph kmh kph speed speedlimit speedlimi spdlimit maxspeed velocidade velocidad",
    "demand": "demand demanda kg wastekg metercount customers medidores clientes",
    "every": "every everydays inspectdays inspectevery periodicidade periodicidad",
    "penalty": "penalty penaltyh",
    "level": "level layer bridge nivel",
    "from_level": "fzlev fromlevel felev fromelev",
    "to_level": "tzlev tolevel telev toelev",
    **{f"{side}_{end}": _range_names(side, end) for side in ("left", "right") for end in ("from", "to")},
    "left_postcode": "zipleft zipl lzip postcodel cepe cepesq",
    "right_postcode": "zipright zipr rzip postcoder cepd cepdir",
}
