"""What a crew's page says while it follows the truck, in English, Portuguese and Spanish."""

_LANGUAGES = ("en", "pt", "es")

_WORDS = {
    "Follow": ("Follow me", "Acompanhar", "Seguirme"),
    "StopFollowing": ("Stop following", "Parar de acompanhar", "Dejar de seguir"),
    "Speak": ("Speak the directions", "Falar as instruções", "Decir las indicaciones"),
    "In": ("In {distance}", "Em {distance}", "En {distance}"),
    "Searching": ("Looking for your position…", "Procurando sua posição…", "Buscando su posición…"),
    "WeakSignal": ("The position is too rough to follow", "A posição está imprecisa", "La posición es imprecisa"),
    "OffRoute": ("You have left the route", "Você saiu da rota", "Ha salido de la ruta"),
    "NotStarted": ("You are not on the route yet", "Você ainda não está na rota", "Aún no está en la ruta"),
    "WayBack": (
        "Step {step} is {distance} away",
        "O passo {step} está a {distance}",
        "El paso {step} está a {distance}",
    ),
    "GoOnHere": ("Go on from here", "Continuar daqui", "Seguir desde aquí"),
    "OnRoute": ("Back on the route", "De volta à rota", "De nuevo en la ruta"),
    "Skipped": ("Skipped: {streets}", "Ficou para trás: {streets}", "Quedó sin hacer: {streets}"),
    "TouchToHear": (
        "Touch the screen to hear the directions again.",
        "Toque na tela para voltar a ouvir as instruções.",
        "Toque la pantalla para volver a oír las indicaciones.",
    ),
    "NoVoice": (
        "This phone has no voice that works offline.",
        "Este telefone não tem voz que funcione sem internet.",
        "Este teléfono no tiene una voz que funcione sin conexión.",
    ),
    "ScreenMaySleep": (
        "This browser cannot keep the screen on. The page follows you only while it is on.",
        "Este navegador não mantém a tela acesa. A página só acompanha você com a tela acesa.",
        "Este navegador no mantiene la pantalla encendida. La página solo le sigue mientras lo esté.",
    ),
    "NoStorage": (
        "This browser keeps nothing: hand back the track before you close the page.",
        "Este navegador não guarda nada: entregue o trajeto antes de fechar a página.",
        "Este navegador no guarda nada: entregue el recorrido antes de cerrar la página.",
    ),
    "Report": ("Report", "Registrar", "Anotar"),
    "Blocked": ("Street blocked", "Rua bloqueada", "Calle cortada"),
    "Here": ("Here", "Aqui", "Aquí"),
    "Marked": ("Marked", "Registrado", "Anotado"),
    "Undo": ("Undo", "Desfazer", "Deshacer"),
    "HandBack": ("Hand back track and marks", "Entregar trajeto e registros", "Entregar recorrido y notas"),
    "Saved": (
        "Saved as {file}. Send that file to the office.",
        "Salvo como {file}. Envie esse arquivo ao escritório.",
        "Guardado como {file}. Envíe ese archivo a la oficina.",
    ),
    "Private": (
        "Your track stays on this phone until you hand it back.",
        "Seu trajeto fica neste telefone até você o entregar.",
        "Su recorrido queda en este teléfono hasta que lo entregue.",
    ),
    "Restart": ("Start again", "Recomeçar", "Empezar de nuevo"),
    "SureToRestart": ("Erase track and marks?", "Apagar trajeto e registros?", "¿Borrar recorrido y notas?"),
    "Close": ("Close", "Fechar", "Cerrar"),
}
_BIN_NOT_OUT = ("Bin not out", "Lixo não colocado", "Contenedor no sacado")
_NO_ACCESS = ("No access", "Sem acesso", "Sin acceso")


def cab_words(lang: str, collects: bool) -> dict[str, str]:
    """A crew that `collects` finds a bin not out, where any other finds no way to a meter."""
    words = _WORDS | {"NotOut": _BIN_NOT_OUT if collects else _NO_ACCESS}
    return {key: texts[_LANGUAGES.index(lang)] for key, texts in words.items()}
