// The ways of telling the user something: toasts, notes in the page, and dialogs.
import { button, iconButton, linkButton } from "./buttons.js";
import { element, fill } from "./dom.js";
import { icon } from "./icons.js";
import { ServerError } from "./server.js";
import { withLabels } from "./wording.js";

const TOAST_MS = 6000;
const ICONS = { done: "check", info: "info", warning: "alert", error: "alert" };

/** One toast takes the place of the last. A warning or an error stays until then, or until it is closed. */
export function toast(text, { kind = "done", action = null } = {}) {
  const node = element(`div.toast.${kind}`, icon(ICONS[kind]), element("span", withLabels(text)));
  if (action)
    node.append(
      button(
        action.label,
        null,
        () => {
          node.remove();
          action.run();
        },
        { class: "quiet" },
      ),
    );
  node.append(iconButton("Dismiss", "close", () => node.remove(), { class: "quiet" }));
  fill(document.getElementById("toasts"), node);
  if (kind === "done" || kind === "info") setTimeout(() => node.remove(), TOAST_MS);
}

export function note(kind, ...content) {
  const parts = content.map((part) => (typeof part === "string" ? withLabels(part) : part));
  return element(
    `div.note.${kind}`,
    { role: kind === "error" ? "alert" : null },
    icon(ICONS[kind]),
    element("div", parts),
  );
}

export function waiting(text) {
  return element("div.note.info", element("span.spinner"), element("div", text));
}

export function failedScreen(title, message, ...actions) {
  const buttons = element("div.row", actions, linkButton("All plans", null, "#/"));
  return element(
    "div.failed",
    { role: "alert" },
    icon("alert"),
    element("h2", title),
    element("p", withLabels(message)),
    buttons,
  );
}

/** A modal dialog, which removes itself when it is closed. */
export function dialog(title, content, { isWide = false } = {}) {
  const heading = element(
    "header",
    element("h2", title),
    iconButton("Close", "close", () => node.close(), { class: "quiet" }),
  );
  const node = element(
    "dialog",
    { "aria-label": title, class: isWide && "wide", onclose: () => node.remove() },
    heading,
    content,
  );
  document.body.append(node);
  node.showModal();
  return node;
}

/** A dialog with a form. It closes once `submit` succeeds, and shows the server's words if that is refused. */
export function formDialog(title, content, label, submit, options) {
  const problem = element("div");
  const confirm = element("button.button.primary", label);
  confirm.type = "submit";
  async function onsubmit(event) {
    event.preventDefault();
    if (confirm.ariaBusy) return;
    confirm.ariaBusy = "true";
    try {
      await submit();
      node.close();
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      fill(problem, note("error", error.message));
    } finally {
      confirm.ariaBusy = null;
    }
  }
  const footer = element(
    "footer",
    button("Cancel", null, () => node.close()),
    confirm,
  );
  const node = dialog(title, element("form.body", { onsubmit }, content, problem, footer), options);
  (node.querySelector("input, select") ?? confirm).focus();
  return node;
}

export function askForText({ title, label, value, help, action }, submit) {
  const input = element("input", { value, autocomplete: "off" });
  const content = [element("label.stack", element("b", label), input), help && element("p.help", help)];
  formDialog(title, content, action, () => submit(input.value.trim()));
  input.select();
}
