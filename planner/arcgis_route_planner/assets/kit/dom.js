// Building elements. Text only ever becomes text nodes, so a name from a user's file can never become markup.

/**
 * element("button.primary", { onclick }, "Save") makes an element with classes, attributes and children.
 * The attributes may be left out. An attribute or a child that is null, undefined or false is skipped.
 */
export function element(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  if (classes.length) node.className = classes.join(" ");
  if (tag === "button") node.type = "button";
  const attributes = rest[0]?.constructor === Object ? rest.shift() : {};
  node.append(...present(rest));
  for (const [name, value] of Object.entries(attributes)) setAttribute(node, name, value);
  return node;
}

function setAttribute(node, name, value) {
  if (value === null || value === undefined) return;
  if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
  else if (name.startsWith("aria-")) node.setAttribute(name, String(value));
  else if (name === "style") Object.entries(value).forEach((entry) => node.style.setProperty(...entry));
  else if (name === "class") node.classList.add(...(value ? [value] : []));
  else if (name === "value") node.value = value;
  else if (value !== false) node.setAttribute(name, value === true ? "" : value);
}

function present(children) {
  return children
    .flat(Infinity)
    .filter((child) => child !== null && child !== undefined && child !== false && child !== "");
}

/** Replace a container's children. The focus stays on the control with the same `data-key`. */
export function fill(container, ...children) {
  const key = container.contains(document.activeElement) && document.activeElement.dataset.key;
  container.replaceChildren(...present(children));
  if (key) container.querySelector(`[data-key="${CSS.escape(key)}"]`)?.focus({ preventScroll: true });
  return container;
}

/** A drop-down list. Each choice is a text, or a value and its label. */
export function dropDown(choices, chosen, attributes) {
  const options = choices.map((choice) => {
    const [value, label] = Array.isArray(choice) ? choice : [choice, choice];
    return element("option", { value }, label);
  });
  return element("select", { ...attributes, value: chosen }, options);
}

/** Whether a key that was pressed belongs to a control or a dialog, and is no shortcut. */
export function isTyping(event) {
  return Boolean(event.target.closest?.("input:not([type=checkbox], [type=range]), select, textarea, dialog"));
}
