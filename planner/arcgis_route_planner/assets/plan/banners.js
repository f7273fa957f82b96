// What must be said above a plan's figures: why it cannot be edited or saved.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { fileChooser } from "../kit/file_chooser.js";
import { dialog, note } from "../kit/notices.js";
import { get } from "../kit/server.js";

const EDITABLE_JOBS = ["meters", "collect", "sectors"];

export function fillBanners(container, model) {
  const { job, editing, why_off: whyOff, missing, warning, faults, has_unsaved: hasUnsaved } = model.state;
  const finders = Object.entries(missing).map(([keyword, name]) =>
    button(`Find ${name}`, "search", () => locate(model, keyword, name)),
  );
  const why = finders.length
    ? "Editing needs the files that it was made from, and not all are where they were."
    : whyOff;
  fill(
    container,
    editing === "off" &&
      EDITABLE_JOBS.includes(job) &&
      note("warning", element("b", "This plan cannot be edited yet. "), why, element("div.row.small", finders)),
    editing === "off" &&
      hasUnsaved &&
      note("info", "It is shown as last saved. Your unsaved edits are kept, and come back once it can be edited."),
    warning && note("warning", warning),
    faults.length > 0 &&
      note(
        "error",
        element("b", "This cannot be saved yet. "),
        faults[0],
        faults.length > 1 && " Checks lists the rest.",
      ),
  );
}

async function locate(model, keyword, name) {
  const files = await get("files");
  async function choose([file]) {
    await model.change("locate", { query: { keyword, file }, label: "Opening" });
    node.close();
  }
  const help = element(
    "p",
    "The plan was made from this file, which is no longer where it was. Give the same file again.",
  );
  const node = dialog(
    `Find ${name}`,
    element("div.body", help, fileChooser({ label: name, known: files.data, choose })),
  );
}
