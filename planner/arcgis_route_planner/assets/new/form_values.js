/**
 * What a form's fields hold. It tells its listeners of a "change", whose `detail` is the keyword of the field to
 * draw again.
 */
export class FormValues extends EventTarget {
  errors = {}; // by keyword
  previews = {}; // by keyword: { isLoading } or { error } or { result }

  constructor(values) {
    super();
    this.values = values;
  }

  read(keyword) {
    return this.values[keyword];
  }

  /** Keep a value while it is being typed. Null or an empty text leaves the option to its default. */
  type(keyword, value) {
    if (value === null || value.length === 0) delete this.values[keyword];
    else this.values[keyword] = value;
    delete this.errors[keyword];
  }

  set(keyword, value) {
    this.type(keyword, value);
    this.tell(keyword);
  }

  tell(keyword) {
    this.dispatchEvent(new CustomEvent("change", { detail: keyword }));
  }
}
