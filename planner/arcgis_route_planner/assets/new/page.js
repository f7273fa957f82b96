// The form of a new plan. The server says which fields each job has, and the library judges what is typed.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { acceptDrops } from "../kit/file_chooser.js";
import { JOB_ICONS, icon } from "../kit/icons.js";
import { note } from "../kit/notices.js";
import { addressOf } from "../kit/screen.js";
import { ServerError, get, post, upload } from "../kit/server.js";
import { Draft, keepDraft, keptDraft } from "./draft.js";
import { Field } from "./field.js";
import { FormMap } from "./form_map.js";
import { goToField } from "../kit/wording.js";

const NAME_FIELD = { keyword: "name", label: "Name of the plan", form: "text" };

export async function showNewPlan(screen, { job, fresh }) {
  const [catalogue, files, fromFile] = await Promise.all([
    get("forms"),
    get("files"),
    job && get("draft", { job_file: job }),
  ]);
  if (screen.hasLeft) return;
  const kept = job || fresh ? null : keptDraft();
  const saved = fromFile || kept?.draft || { form: catalogue.forms[0].name, name: "", values: {} };
  keepDraft(saved);
  history.replaceState(null, "", addressOf("new")); // so that a reload keeps what has been typed since
  new FormPage(screen, new Draft(catalogue, saved), files).showError(kept?.error);
}

class FormPage {
  #sections = element("div.scrolling.form");
  #last = element("div.fields");
  #problem = element("div");
  #fields = new Map();
  #draft;
  #context;

  constructor(screen, draft, files) {
    const map = new FormMap(draft);
    const settle = () => {
      draft.refreshPreviews();
      map.update();
    };
    this.#draft = draft;
    this.#context = { draft, map, files, settle };
    const submit = button("Plan the routes", "play", () => this.#submit(), { class: "primary" });
    screen.setBar("New plan");
    screen.show(
      element("aside.panel.wide", this.#sections, element("footer.stack", this.#last, this.#problem, submit)),
      map.node,
    );
    map.start(screen);
    acceptDrops(map.node, (dropped) => this.#takeStreets(dropped));
    screen.listen(draft, "change", ({ detail: keyword }) => {
      this.#fields.get(keyword)?.draw();
      if (keyword === "points") this.#offerColumns();
      map.update();
    });
    this.#suggestName();
    this.#draw();
  }

  showError(error) {
    if (!error) return;
    const stale = Object.keys(this.#draft.errors);
    const keywords = Object.keys(error.fields).filter((keyword) => this.#fields.has(keyword));
    this.#draft.errors = { ...error.fields };
    for (const keyword of [...stale, ...keywords]) this.#fields.get(keyword)?.draw();
    fill(this.#problem, !keywords.length && note("error", error.message));
    if (keywords.length) goToField(keywords[0]);
  }

  #draw() {
    const { sections, groups, last } = this.#draft.form;
    this.#fields.clear();
    const numbered = [
      ["Job", this.#jobChoice()],
      ...sections.map(([title, keywords]) => [title, this.#fieldsOf(keywords)]),
    ];
    fill(
      this.#sections,
      this.#draft.values.from_plan && element("section", this.#goingOn()),
      numbered.map(([title, content], i) =>
        element("section", element("h2", element("span.number", String(i + 1)), title), content),
      ),
      element(
        "section",
        element(
          "details.more",
          element("summary", icon("more"), "More options"),
          groups.map((group) => this.#group(...group)),
        ),
      ),
    );
    fill(
      this.#last,
      this.#field(NAME_FIELD),
      last.map((keyword) => this.#field({ ...this.#draft.form.fields[keyword], help: null })),
    );
    this.#context.settle();
  }

  /** An edited plan's job goes on from that plan, which must not be hidden among the other options. */
  #goingOn() {
    const startAfresh = () => {
      this.#draft.set("from_plan", null);
      this.#draw();
    };
    const words = `This goes on from the routes of ${this.#draft.values.from_plan}, and keeps its locks and its corrections.`;
    return note("info", words, element("div.small", button("Start afresh instead", null, startAfresh)));
  }

  #jobChoice() {
    const cards = this.#draft.catalogue.forms.map(({ name, title, summary }) => {
      const attributes = {
        type: "radio",
        name: "job",
        checked: name === this.#draft.saved.form,
        "data-key": `job ${name}`,
      };
      const input = element("input", { ...attributes, onchange: () => this.#chooseJob(name) });
      return element(
        "label.job",
        input,
        icon(JOB_ICONS[name.split("-").at(-1)]),
        element("span", element("b", title), element("span.help", summary)),
      );
    });
    return element("div.jobs", { role: "radiogroup", "aria-label": "Job" }, cards);
  }

  #chooseJob(name) {
    const { saved, form, values } = this.#draft;
    if (new RegExp(`^${form.title}( \\d+)?$`).test(saved.name)) saved.name = "";
    saved.form = name;
    delete values.travel; // a job file records the one that suited its own job
    this.#draft.errors = {};
    this.#suggestName();
    this.#draw();
  }

  #suggestName() {
    const { saved, form } = this.#draft;
    const taken = this.#context.files.taken.map((name) => name.toLowerCase());
    for (let copy = 1; !saved.name; copy++) {
      const name = copy === 1 ? form.title : `${form.title} ${copy}`;
      if (!taken.includes(name.toLowerCase())) saved.name = name;
    }
    keepDraft(saved);
  }

  #group(title, keywords) {
    const given = keywords.filter((keyword) => keyword in this.#draft.values).length;
    const heading = element(
      "summary",
      title === "Options" ? "General" : title,
      given > 0 && element("span.badge", `${given} set`),
    );
    return element("details.group", heading, this.#fieldsOf(keywords));
  }

  #fieldsOf(keywords) {
    return element(
      "div.fields",
      keywords.map((keyword) => this.#field(this.#draft.form.fields[keyword])),
    );
  }

  #field(declaration) {
    const field = new Field(declaration, this.#context);
    this.#fields.set(declaration.keyword, field);
    return field.node;
  }

  /** The fields that name a column suggest those of the points. */
  #offerColumns() {
    for (const field of this.#fields.values()) {
      if (field.declaration.pattern === "COLUMN" && !field.node.contains(document.activeElement)) field.draw();
    }
  }

  async #takeStreets(files) {
    if (!files.length) return;
    const names = await upload(files, () => {});
    this.#draft.set("area", names.find((name) => /\.shp$/i.test(name)) ?? names[0]);
  }

  async #submit() {
    const { values, form } = this.#draft;
    if (!values.area && !values.bbox)
      return this.showError({ fields: { area: "Give a street file, or name a place." } });
    try {
      const run = await post("runs", {}, this.#draft.payload(Object.keys(form.fields)));
      keepDraft({ ...this.#draft.saved, name: "" });
      location.hash = addressOf("solving", { plan: run.name });
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      this.showError(error);
    }
  }
}
