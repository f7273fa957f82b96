// One field of the form, made from an option's declaration.
import { button, iconButton } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { note } from "../kit/notices.js";
import { chooseLayer, fileControl, layersIn } from "./file_field.js";
import { withLabels } from "../kit/wording.js";

const CHOICE_LABELS = { metric: "km, kg", us: "miles, lb", en: "English", pt: "Portuguese", es: "Spanish" };

export class Field {
  /** `context` has the draft, the form's map, and the files in the folder. */
  constructor(declaration, context) {
    this.declaration = declaration;
    this.context = context;
    this.draft = context.draft;
    this.keyword = declaration.keyword;
    this.node = element("div.field", { id: `field-${this.keyword}`, class: isShort(declaration) && "short" });
    this.draw();
  }

  get value() {
    return this.draft.read(this.keyword);
  }

  draw() {
    const { label, help, form, is_required: isRequired } = this.declaration;
    const error = this.draft.errors[this.keyword];
    const heading = element(
      "label",
      { for: `input-${this.keyword}` },
      label,
      isRequired && element("span.required", "required"),
    );
    const explanation = help && element("p.help", { id: `help-${this.keyword}` }, withLabels(help));
    const problem = element("div.problem", { id: `error-${this.keyword}` }, error && note("error", error));
    if (form === "switch") fill(this.node, element("div.row", this.#switch(), heading), explanation, problem);
    else fill(this.node, heading, this.#control(), problem, explanation);
  }

  /** The attributes that tie a control to this field's label, help and error. */
  get naming() {
    return {
      id: `input-${this.keyword}`,
      "data-key": this.keyword,
      "aria-describedby": `error-${this.keyword} help-${this.keyword}`,
      "aria-invalid": this.keyword in this.draft.errors,
    };
  }

  #control() {
    const { form, is_position: isPosition } = this.declaration;
    if (form === "path" || form === "area") return fileControl(this);
    if (isPosition) return form === "texts" ? this.#positions() : this.#position();
    if (this.declaration.choices?.length) return this.#choice();
    return form === "texts" ? this.#lines() : this.#text();
  }

  /** Typing only keeps the value. Drawing the field again would lose the caret, or the click that left it. */
  #typing(read) {
    return {
      oninput: ({ target }) => {
        this.draft.type(this.keyword, read(target));
        target.ariaInvalid = "false";
        this.node.querySelector(".problem").replaceChildren();
      },
      onchange: () => this.context.settle(),
    };
  }

  #text() {
    const { usual, unit, form, keyword, pattern } = this.declaration;
    const isSource = pattern === "COLUMN"; // a column of the points, or a file of polygons
    const columns = isSource
      ? [...(this.draft.previews.points?.result?.columns ?? []), ...layersIn(this.context.files)]
      : [];
    const input = element("input", {
      ...this.naming,
      ...this.#typing((target) => target.value),
      value: this.value ?? "",
      placeholder: usual ?? (form === "text" ? pattern?.toLowerCase() : null),
      title: usual && `Default: ${usual}`,
      inputmode: { integer: "numeric", number: "decimal" }[form],
      autocomplete: "off",
      list: columns.length > 0 && `columns-${keyword}`,
    });
    const suggestions = element(
      "datalist",
      { id: `columns-${keyword}` },
      columns.map((value) => element("option", { value })),
    );
    if (isSource)
      return element(
        "div.row.tight",
        input,
        suggestions,
        iconButton(`${this.declaration.label}: a file of polygons`, "upload", () => chooseLayer(this)),
      );
    return element("div.with-unit", input, unit && element("span", unit));
  }

  #lines() {
    const { usual, pattern } = this.declaration;
    return element("textarea", {
      ...this.naming,
      ...this.#typing((target) => target.value.split("\n").filter((line) => line.trim())),
      value: [this.value ?? []].flat().join("\n"),
      placeholder: `${pattern ?? "Values"}, one on each line${usual ? ` (default: ${usual})` : ""}`,
      rows: 2,
    });
  }

  #switch() {
    const isOn = this.declaration.is_on;
    const onchange = ({ target }) => this.draft.set(this.keyword, target.checked === isOn ? null : target.checked);
    return element("input", { ...this.naming, type: "checkbox", checked: this.value ?? isOn, onchange });
  }

  #choice() {
    const { choices, usual } = this.declaration;
    const named = choices.map((choice) => [choice, CHOICE_LABELS[choice] ?? choice]);
    const hasPlainDefault = choices.includes(usual);
    const onchange = ({ target }) => this.draft.set(this.keyword, target.value);
    const attributes = { ...this.naming, onchange, title: usual && `Default: ${usual}` };
    return dropDown(
      hasPlainDefault ? named : [["", usual === "the plan's" ? "The plan's" : "Automatic"], ...named],
      this.value ?? (hasPlainDefault ? usual : ""),
      attributes,
    );
  }

  #position() {
    const typing = this.#typing((target) => target.value);
    const input = element("input", {
      ...this.naming,
      ...typing,
      value: this.value ?? "",
      placeholder: this.declaration.usual ?? "latitude, longitude",
    });
    return element(
      "div.row.tight",
      input,
      this.#pickButton("Pick on map", (text) => text),
    );
  }

  #positions() {
    const texts = this.value ?? [];
    const rows = texts.map((text, row) => {
      const typing = this.#typing((target) => this.value.with(row, target.value));
      const name = `${this.declaration.label} ${row + 1}`;
      const remove = () => this.draft.set(this.keyword, this.value.toSpliced(row, 1));
      const input = element("input", {
        ...(row ? {} : this.naming),
        ...typing,
        value: text,
        "aria-label": name,
        placeholder: "latitude, longitude",
      });
      return element(
        "div.row.tight",
        input,
        iconButton(`Remove ${name}`, "close", remove, { "data-key": "Add on map" }),
      );
    });
    const typeOne = button("Type a position", null, () => this.draft.set(this.keyword, [...(this.value ?? []), ""]), {
      class: "quiet",
    });
    return element(
      "div.stack.tight",
      rows,
      element(
        "div.row",
        this.#pickButton("Add on map", (text) => [...(this.value ?? []), text]),
        typeOne,
      ),
    );
  }

  #pickButton(label, valueWith) {
    const { map } = this.context;
    const pick = () => map.pick(this.declaration, (text) => this.draft.set(this.keyword, valueWith(text)));
    return button(label, "pin", pick, { "aria-label": `${this.declaration.label}: ${label.toLowerCase()}` });
  }
}

/** A few options that are seldom needed, outside the form of a new plan. `draft` holds their values. */
export function foldedFields(title, declarations, draft, isOpen = false) {
  const fields = declarations.map((declaration) => new Field(declaration, { draft, settle: () => {} }).node);
  return element("details.group.more", { open: isOpen }, element("summary", title), element("div.fields", fields));
}

/** Whether two such fields fit side by side. */
function isShort({ form, is_position: isPosition, keyword }) {
  return ["integer", "number", "duration", "choice", "text"].includes(form) && !isPosition && keyword !== "name";
}
