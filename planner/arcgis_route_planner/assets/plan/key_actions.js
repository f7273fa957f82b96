// What each of the keyboard's shortcuts does on a plan.
import { save } from "./results.js";
import { showShortcuts } from "./shortcuts.js";
import { TOOLS } from "./tools.js";
import { improve } from "./top_bar.js";

/** Each press of Escape undoes the latest way of narrowing the view. */
function stepBack({ tools, selection, player, model, pointedAt, goTo }) {
  if (tools.current !== "select") tools.pick("select");
  else if (!selection.isEmpty) selection.clear();
  else if (player.isOpen) player.close();
  else if (pointedAt.length) goTo([]);
  else model.setFocus(null);
}

function stepFocus(model, by) {
  const names = [null, ...model.shapes.keys()];
  model.setFocus(names.at((names.indexOf(model.focus) + by) % names.length));
}

export function keyActions(page) {
  const { model, selection, player, tools, map } = page;
  const focused = () => model.route(model.focus);
  const moveToOffer = (i) => selection.preview?.offers[i] && selection.moveTo(selection.preview.offers[i].route);
  function pickTool(tool) {
    if (!tools.offered.includes(tool)) return;
    tools.pick(tool.name);
    map.focus();
  }
  return {
    ...Object.fromEntries(TOOLS.map((tool) => [tool.key, () => pickTool(tool)])),
    ...Object.fromEntries(Array.from({ length: 9 }, (_, i) => [i + 1, () => moveToOffer(i)])),
    "ctrl+z": () => model.state.undo && model.edit({ action: "undo" }),
    "ctrl+y": () => model.state.redo && model.edit({ action: "redo" }),
    "ctrl+shift+z": () => model.state.redo && model.edit({ action: "redo" }),
    "ctrl+s": () => save(model),
    escape: () => stepBack(page),
    f: () => map.showAll(),
    m: () => map.focus(),
    i: () => improve(model),
    n: () => stepFocus(model, 1),
    "shift+n": () => stepFocus(model, -1),
    k: () => focused() && model.edit({ action: focused().is_locked ? "unlock" : "lock", route: model.focus }),
    p: () => (player.isOpen ? player.toggle() : focused() && player.open(model.focus)),
    "/": () => map.node.querySelector(".map-search input").focus(),
    "?": showShortcuts,
  };
}
