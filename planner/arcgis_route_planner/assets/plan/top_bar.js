// The plan's controls in the top bar.
import { button, iconButton, linkButton } from "../kit/buttons.js";
import { element } from "../kit/dom.js";
import { icon } from "../kit/icons.js";
import { menu } from "../kit/menu.js";
import { addressOf } from "../kit/screen.js";
import { discard, save, saveCopy, showResults } from "./results.js";
import { showShortcuts } from "./shortcuts.js";

const IMPROVE_TIMES = [
  [5, "For 5 seconds"],
  [30, "For 30 seconds"],
  [180, "For 3 minutes"],
];

export function improve(model, seconds = IMPROVE_TIMES[0][0]) {
  return model.edit({ action: "improve", time_limit: seconds });
}

export function barControls(model) {
  const { editing, undo, redo, has_unsaved: hasUnsaved } = model.state;
  // Unlike a disabled button, one that is marked so keeps the focus.
  const unless = (isPossible) => ({ "aria-disabled": !(model.canEdit && isPossible) });
  const times = IMPROVE_TIMES.map(([seconds, label]) => button(label, null, () => improve(model, seconds)));
  const editingControls = [
    iconButton(`Undo${undo ? `: ${undo}` : ""} (Ctrl+Z)`, "undo", () => model.edit({ action: "undo" }), unless(undo)),
    iconButton(`Redo${redo ? `: ${redo}` : ""} (Ctrl+Y)`, "redo", () => model.edit({ action: "redo" }), unless(redo)),
    menu("Improve", "improve", [
      element("p.help", "Search for better routes. Locked routes, and work that you placed by hand, stay."),
      times,
    ]),
    button("Save", "check", () => save(model), { ...unless(hasUnsaved), title: "Ctrl+S" }),
  ];
  const more = [
    button("Save a copy as a scenario", "copy", () => saveCopy(model)),
    linkButton("Compare with another plan", "compare", addressOf("compare", { b: model.name })),
    linkButton("Plan again with other options", "more", addressOf("new", { job: `${model.name}/job.toml` })),
    hasUnsaved && button("Discard the unsaved edits", "undo", () => discard(model)),
    button("Keyboard shortcuts", "keyboard", showShortcuts),
  ];
  return [
    status(model),
    element("span.gap"),
    editing !== "off" && editingControls,
    menu("More", "dots", more),
    button("Results", "download", () => showResults(model), { class: "primary" }),
  ];
}

function status({ state }) {
  if (state.editing === "opening") return element("span.status", element("span.spinner"), "Opening for editing…");
  if (state.editing === "off") return element("span.status", icon("lock"), "View only");
  if (!state.has_unsaved) return element("span.status", icon("check"), "Saved");
  return element(
    "span.status.unsaved",
    { title: "They are kept even if the planner stops. Save writes them into the plan's folder." },
    icon("pen"),
    "Unsaved edits",
  );
}
