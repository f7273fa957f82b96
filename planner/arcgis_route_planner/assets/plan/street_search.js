// Finds a street by its name. It is also how the keyboard selects a whole street.
import { element, fill } from "../kit/dom.js";
import { icon } from "../kit/icons.js";
import { toast } from "../kit/notices.js";

const MOST_SUGGESTIONS = 8;

function plain(text) {
  return text
    .normalize("NFKD")
    .replace(/\p{Mark}/gu, "")
    .toLowerCase()
    .trim();
}

/** `found` is given the segments of the street that the user chose. */
export function streetSearch(model, found) {
  const suggestions = element("datalist", { id: "street-names" });
  let names = [];

  /** Streets with work come first, and of those the ones that begin with the text. */
  function matches() {
    const wanted = plain(input.value);
    const all = wanted ? names.filter((name) => name.plain.includes(wanted)) : [];
    const rank = (name) =>
      (name.plain === wanted ? 4 : 0) + (name.hasWork ? 2 : 0) + (name.plain.startsWith(wanted) ? 1 : 0);
    return all.sort((a, b) => rank(b) - rank(a)).slice(0, MOST_SUGGESTIONS);
  }

  function onfocus() {
    const byName = Map.groupBy(
      model.streets.all.filter((street) => street.name),
      (street) => street.name,
    );
    names = [...byName].map(([text, streets]) => ({
      text,
      streets,
      plain: plain(text),
      hasWork: streets.some((street) => model.ownersOf(street.id).length),
    }));
  }

  function choose() {
    const [best] = matches();
    if (!best) return toast(`No street is named ${input.value}.`, { kind: "info" });
    input.value = "";
    fill(suggestions);
    return found(best.streets);
  }

  function oninput(event) {
    const isPicked = !event.inputType || event.inputType === "insertReplacementText"; // from the suggestions
    if (isPicked && matches()[0]?.text === input.value) return choose();
    fill(
      suggestions,
      matches().map((name) => element("option", { value: name.text })),
    );
  }

  function onkeydown({ key }) {
    if (key === "Enter" && input.value.trim()) choose();
    if (key === "Escape") input.blur();
  }

  const attributes = {
    placeholder: "Find a street",
    "aria-label": "Find a street",
    list: "street-names",
    autocomplete: "off",
  };
  const input = element("input", { ...attributes, onfocus, oninput, onkeydown });
  return element("div.map-search", icon("search"), input, suggestions);
}
