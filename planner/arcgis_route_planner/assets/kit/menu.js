import { element } from "./dom.js";
import { icon } from "./icons.js";

/** A button that shows a list of controls under itself. Escape closes that, and so does a click outside or on a button. */
export function menu(label, iconName, content, { showsLabel = true } = {}) {
  const list = element("div.menu", { popover: "auto" }, content);
  const naming = showsLabel ? {} : { "aria-label": label, title: label, class: "square" };
  const opener = element("button.button", { "data-key": label, ...naming }, icon(iconName), showsLabel && label);
  opener.popoverTargetElement = list;
  list.addEventListener("beforetoggle", () => {
    const { bottom, right } = opener.getBoundingClientRect();
    list.style.top = `${bottom + 6}px`;
    list.style.right = `${innerWidth - right}px`;
  });
  list.addEventListener("click", (event) => event.target.closest(".button") && list.hidePopover(), { capture: true });
  return element("div.menu-holder", opener, list);
}
