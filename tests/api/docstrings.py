"""The `Args:` section that a public function must have, worked out from the options' declarations."""

import inspect
import re
import textwrap

from arcgis_route.base.options import flag
from arcgis_route.request.catalogue import options_of
from arcgis_route.request.commands import COMMANDS, NETWORK_DECLARATIONS
from arcgis_route.request.effort import Effort
from arcgis_route.request.network import Extent

# The parameters that are no options.
OTHERS = {
    "network": "The streets, from `load_network`.",
    "progress": "A function that is called with a `Progress` at each step, and several times a second in the search.",
    "others": "`crews` is another name for `count`. Any other keyword is refused.",
}
_KEYWORDS = {flag(keyword): keyword for command in COMMANDS.values() for keyword in command.options}


def declared(name):
    """The options that the public function of this name takes."""
    if name == "load_network":
        return options_of(*NETWORK_DECLARATIONS, Extent)
    return {**COMMANDS[name].own_options, **options_of(Effort)}


def explanation(option):
    sentences = [option.help.text, option.help.python, option.usual and f"Default: {option.usual}."]
    return re.sub(r"--[a-z-]+", lambda found: f"`{_KEYWORDS[found[0]]}`", " ".join(filter(None, sentences)))


def args_section(name, keywords):
    options = declared(name)
    lines = ["Args:"]
    for keyword in keywords:
        text = explanation(options[keyword]) if keyword in options else OTHERS[keyword]
        lines += textwrap.wrap(
            f"{keyword}: {text}", 116, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False
        )
    return "\n".join(lines)


def expected_args(function):
    return args_section(function.__name__, inspect.signature(function).parameters)
