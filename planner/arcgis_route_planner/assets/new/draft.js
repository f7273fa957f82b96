// The form as it is filled in. The tab remembers it, through a reload and through a run that fails.
import { ServerError, post } from "../kit/server.js";
import { FormValues } from "./form_values.js";

const KEY = "draft";

/** `error` is the server's refusal of this draft, to be shown when the form next opens. */
export function keepDraft(draft, error = null) {
  sessionStorage.setItem(KEY, JSON.stringify({ draft, error }));
}

export function keptDraft() {
  return JSON.parse(sessionStorage.getItem(KEY));
}

/** The form of a new plan, with the previews of its files. The plan's name is a field too, but is no option. */
export class Draft extends FormValues {
  #asked = {}; // for each preview, the values that it was last asked for with

  constructor(catalogue, saved) {
    super(saved.values);
    this.catalogue = catalogue;
    this.saved = saved;
  }

  get form() {
    return this.catalogue.forms.find((form) => form.name === this.saved.form);
  }

  read(keyword) {
    return keyword === "name" ? this.saved.name : this.values[keyword];
  }

  /** What the server is sent. Values that only another job has are kept, in case the user goes back to it. */
  payload(keywords = Object.keys(this.form.fields)) {
    const given = keywords.filter((keyword) => keyword in this.values && keyword in this.form.fields);
    return { ...this.saved, values: Object.fromEntries(given.map((keyword) => [keyword, this.values[keyword]])) };
  }

  type(keyword, value) {
    super.type(keyword, keyword === "name" ? null : value);
    if (keyword === "name") this.saved.name = value;
    keepDraft(this.saved);
  }

  set(keyword, value) {
    super.set(keyword, value);
    this.refreshPreviews();
  }

  /** Ask anew for each preview whose inputs have changed. */
  refreshPreviews() {
    const { street_keywords: ofStreets, point_keywords: ofPoints } = this.catalogue;
    const has = (keyword) => keyword in this.values && keyword in this.form.fields;
    this.#preview("area", "streets", ofStreets, has("area") || has("bbox"));
    this.#preview("within", "area", ["within"], has("within"));
    this.#preview("points", "points", [...ofStreets, ...ofPoints], has("points"));
    this.#preview("fleet", "fleet", ["fleet", "encoding"], has("fleet"));
    this.#preview("sites", "sites", ["sites", "encoding"], has("sites"));
  }

  async #preview(keyword, endpoint, inputs, isWanted) {
    const payload = this.payload(inputs);
    const asked = isWanted ? JSON.stringify(payload.values) : undefined;
    if (asked === this.#asked[keyword]) return;
    this.#asked[keyword] = asked;
    this.previews[keyword] = isWanted ? { isLoading: true } : undefined;
    this.tell(keyword);
    if (!isWanted) return;
    let outcome;
    try {
      outcome = { result: await post(`preview/${endpoint}`, {}, payload) };
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      outcome = { error: error.message };
    }
    if (asked !== this.#asked[keyword]) return;
    this.previews[keyword] = outcome;
    this.tell(keyword);
  }

  /** Resolves once a preview is no longer loading. */
  async settled(keyword) {
    while (this.previews[keyword]?.isLoading)
      await new Promise((resolve) => this.addEventListener("change", resolve, { once: true }));
  }
}
