"""The roles that a street layer's fields can have, and the names that such fields usually go by."""

from arcgis_route.inputs.fields import Synonyms

# {s} and {e} are the initials of the side and the end; {lado} and {ponta} are the two in Portuguese.
_RANGE_FORMS = (
    "{s}{end} {s}{end}add {s}{end}hn {s}{end}addr {s}{e}add {s}add{end} {end}addr{s} {end}add{s} {end}{side} "
    "{side}{end} {side}{end}add {end}{s} {s}{bound} {side}{bound} {s}{bound}hn {ponta}{lado} {lado}{ponta}"
)
_BOUNDS = {"from": "low", "to": "high"}
_PORTUGUESE = {"left": "esq", "right": "dir", "from": "ini", "to": "fim"}


def _range_names(side: str, end: str) -> str:
    """The names for one end of one side's house numbers, as in L_FROM, LFROMADD, FromAddr_L and LEFT_FROM."""
    return _RANGE_FORMS.format(
        side=side,
        s=side[0],
        end=end,
        e=end[0],
        bound=_BOUNDS[end],
        lado=_PORTUGUESE[side],
        ponta=_PORTUGUESE[end],
    )


# These can mean nothing but the direction of travel; the rest may be a compass point in the name.
SURE_ONE_WAY = (
    "oneway onewaydir onewaycode isoneway dirtravel diroftravel dirtrav traveldir trafficdir trafdir "
    "sentidounico maounica unidirecional unidireccional"
)
FLAGS_PRIVATE = ("private", "isprivate", "privaterd", "privateroad", "prive", "privado", "privada")  # yes or no
SYNONYMS: Synonyms = {
    "name": "fullname fullstreet fullstname fullstreetname street name streetname streetnam stname roadname rdname "
    "strname label logradouro nomelogradouro nomelogra nmlog nome rua calle nombrecalle nombrevia nombre via "
    "namesprimary",
    "id": "",  # unless the user names it, network/source_ids.py finds it
    "pre_modifier": "premod",
    "prefix": "predir stpredir prefixdir dirprefix predirection predirectional streetpredir fedirp prefix stprefix",
    "pre_type": "pretype pretyp prefixtype tipologradouro tipologra tipovia",
    "separator": "presep",
    "type": "streettype streettyp sttype suftype posttype postype suffixtype fetype streetsuffix stsuffix suffix",
    "suffix": "sufdir postdir posdir stpostdir suffixdir dirsuffix postdirection postdirectional fedirs",
    "post_modifier": "posmod postmod",
    "oneway": f"{SURE_ONE_WAY} direction sentido mao flow dir",
    "class": "highway fclass class roadclass rdclass funcclass functclass mtfcc classe clase hierarquia jerarquia "
    "categoria roadtype",
    "owner": f"{' '.join(FLAGS_PRIVATE)} ownership owner ownedby roadowner owntype jurisdiction jurisdicti juris "
    "maintby maintainedby maintenance maint pubpriv publicprivate propriedade titularidad status",
    "status": "status roadstatus ststatus lifecycle lifecyclestatus builtstatus situacao",
    "busy": "busy majorroad",
    "mph": "mph speedmph",
    "speed": "speedkmh speedkph kmh kph speed speedlimit speedlimi spdlimit maxspeed velocidade velocidad",
    "demand": "demand demanda kg wastekg",
    "customers": "customers numcustomers customercount metercount households dwellings medidores clientes domicilios",
    "every": "every everydays inspectdays inspectevery periodicidade periodicidad",
    "penalty": "penalty penaltyh",
    "level": "level layer bridge nivel",
    "from_level": "fzlev fromlevel felev fromelev",
    "to_level": "tzlev tolevel telev toelev",
    "left_from": _range_names("left", "from"),
    "left_to": _range_names("left", "to"),
    "right_from": _range_names("right", "from"),
    "right_to": _range_names("right", "to"),
    "left_postcode": "zipleft zipl lzip postcodel cepe cepesq",
    "right_postcode": "zipright zipr rzip postcoder cepd cepdir",
}
