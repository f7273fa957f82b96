"""The map book's own words, beside those of the directions."""

_LANGUAGES = ("en", "pt", "es")
_WORDS = {
    "Routes": ("Routes", "Rotas", "Rutas"),
    "Pages": ("Pages", "Páginas", "Páginas"),
    "sheet": ("Map {number} of {count}", "Mapa {number} de {count}", "Mapa {number} de {count}"),
    "continued": ("continued", "continuação", "continuación"),
    "elsewhere": ("On other maps", "Em outros mapas", "En otros mapas"),
    "sheet_begins": ("Where each map begins", "Início de cada mapa", "Inicio de cada mapa"),
    "turn_around": ("Turn around", "Meia-volta", "Dar la vuelta"),
    "distance": ("Distance", "Distância", "Distancia"),
    "time": ("Time", "Tempo", "Tiempo"),
}

# By language, and then by key.
WORDS = {lang: {key: texts[at] for key, texts in _WORDS.items()} for at, lang in enumerate(_LANGUAGES)}
