// The keyboard's shortcuts on a plan, and the dialog that lists them.
import { element, isTyping } from "../kit/dom.js";
import { dialog } from "../kit/notices.js";
import { TOOLS } from "./tools.js";

const SINGLE_KEYS = "single keys";
const LISTED = {
  "On the map": [
    ["Arrows", "Pan. A cross shows the middle"],
    ["Enter", "Click at the cross"],
    ["+ −", "Zoom"],
    ["F", "Show all"],
    ["M", "Go to the map"],
    ["/", "Find a street"],
  ],
  Tools: [...TOOLS.map(({ key, label }) => [key.toUpperCase(), label]), ["Shift+drag", "Lasso"]],
  Routes: [
    ["N", "Next route; with Shift, the one before"],
    ["P", "Play or pause the route"],
    ["K", "Lock or unlock the route"],
    ["1…9", "Move the selection to that offer"],
    ["I", "Improve for 5 seconds"],
  ],
  Plan: [
    ["Ctrl+Z", "Undo"],
    ["Ctrl+Y", "Redo"],
    ["Ctrl+S", "Save"],
    ["Esc", "Put down the tool, or clear the selection"],
    ["?", "This list"],
  ],
};

function usesSingleKeys() {
  return localStorage.getItem(SINGLE_KEYS) !== "off";
}

export function showShortcuts() {
  const groups = Object.entries(LISTED).map(([title, rows]) =>
    element(
      "section",
      element("h3", title),
      element(
        "dl",
        rows.map(([keys, meaning]) => [element("dt", element("kbd", keys)), element("dd", meaning)]),
      ),
    ),
  );
  // Speech input can press letters by accident.
  const onchange = ({ target }) => localStorage.setItem(SINGLE_KEYS, target.checked ? "on" : "off");
  const singleKeys = element(
    "label.row",
    element("input", { type: "checkbox", checked: usesSingleKeys(), onchange }),
    "Use the shortcuts that are a single character",
  );
  dialog("Keyboard shortcuts", element("div.body.shortcuts", groups, singleKeys), { isWide: true });
}

/** `actions` has a function for each key, named as in "ctrl+z", "shift+n" or "/". */
export function listenForShortcuts(screen, actions) {
  screen.listen(document, "keydown", (event) => {
    if (isTyping(event) || event.altKey || document.querySelector(":popover-open")) return;
    const isLetter = /^[a-z]$/i.test(event.key);
    const modifiers = [(event.ctrlKey || event.metaKey) && "ctrl", event.shiftKey && isLetter && "shift"].filter(
      Boolean,
    );
    const name = [...modifiers, event.key.toLowerCase()].join("+");
    if (!Object.hasOwn(actions, name)) return;
    if (event.key.length === 1 && !name.startsWith("ctrl") && !usesSingleKeys()) return;
    event.preventDefault();
    actions[name]();
  });
}
