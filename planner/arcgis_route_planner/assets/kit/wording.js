// The library speaks of flags, as in "--capacity KG". The page shows the same words with the fields' own labels.
import { element } from "./dom.js";

const FLAG = /(--[a-z][a-z-]*(?: [A-Z][A-Z,/=:]*(?![\w=]))?)/; // with its placeholder, if it has one
const fieldOfFlag = new Map();

export function learnLabels(forms) {
  for (const form of forms) Object.values(form.fields).forEach((field) => fieldOfFlag.set(field.flag, field));
}

/** A message as text and labels. In the form, each label leads to its field. */
export function withLabels(message) {
  return message.split(FLAG).map((part) => {
    const field = fieldOfFlag.get(part.split(" ")[0]);
    return field ? element("span.field-name", { onclick: () => goToField(field.keyword) }, field.label) : part;
  });
}

export function goToField(keyword) {
  const node = document.getElementById(`field-${keyword}`);
  if (!node) return;
  for (let parent = node.closest("details"); parent; parent = parent.parentElement.closest("details"))
    parent.open = true;
  node.scrollIntoView({ block: "center" });
  node.querySelector("input:not([hidden]), select, textarea, button")?.focus({ preventScroll: true });
}
