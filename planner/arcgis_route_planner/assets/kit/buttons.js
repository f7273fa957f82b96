import { element } from "./dom.js";
import { icon } from "./icons.js";

/** A button with an icon, if one is named, and a label. It shows a spinner for as long as its action takes. */
export function button(label, iconName, action, attributes = {}) {
  const node = element("button.button", { "data-key": label, ...attributes }, iconName && icon(iconName), label);
  return withAction(node, action);
}

/** A button whose label is only read out, and shown on hover. */
export function iconButton(label, iconName, action, attributes = {}) {
  const naming = { "aria-label": label, title: label, "data-key": iconName };
  return withAction(element("button.button.square", { ...naming, ...attributes }, icon(iconName)), action);
}

function withAction(node, action) {
  node.addEventListener("click", async (event) => {
    if (node.ariaBusy === "true" || node.ariaDisabled === "true") return;
    node.ariaBusy = "true";
    try {
      await action(event);
    } finally {
      node.ariaBusy = null;
    }
  });
  return node;
}

export function linkButton(label, iconName, href, attributes = {}) {
  return element("a.button", { href, ...attributes }, iconName && icon(iconName), label);
}
