// Saving, and all that can be downloaded.
import { button } from "../kit/buttons.js";
import { element, fill } from "../kit/dom.js";
import { askForText, dialog, formDialog, note, toast } from "../kit/notices.js";
import { addressOf } from "../kit/screen.js";
import { ServerError, download, get } from "../kit/server.js";
import { foldedFields } from "../new/field.js";
import { FormValues } from "../new/form_values.js";

// A format that is not here is offered by its name alone.
const FORMATS = {
  pdf: ["Map book", "A PDF to print"],
  xlsx: ["Excel workbook", "Routes, stops and points"],
  gpkg: ["GeoPackage", "For QGIS and ArcGIS Pro"],
  gdb: ["File Geodatabase", "For ArcGIS"],
  shp: ["Shapefiles", "For any GIS"],
  gpx: ["GPX tracks", "For navigation devices"],
  kml: ["KML", "For Google Earth and My Maps"],
};

export async function save(model) {
  if (!model.state.has_unsaved || !model.mayChange()) return;
  await model.change("save", { label: "Saving" });
  toast(`Saved ${model.name}.`);
}

export function saveCopy(model) {
  const question = {
    title: "Save a copy as a scenario",
    label: "Name of the copy",
    value: `${model.name.split("/").at(-1)} copy`,
    help: "The copy has all the edits that you see. This plan stays as it is.",
    action: "Save the copy",
  };
  askForText(question, async (name) => {
    await model.change("copy", { query: { name }, label: "Saving a copy" });
    toast(`Saved a copy as ${name}.`, {
      action: { label: "Open it", run: () => (location.hash = addressOf("plan", { plan: name })) },
    });
  });
}

export function discard(model) {
  const warning = element("p", "The plan goes back to how it was last saved. This cannot be undone.");
  formDialog("Discard your edits?", warning, "Discard the edits", () =>
    model.change("discard", { label: "Discarding" }),
  );
}

export async function showResults(model) {
  const { formats, fields } = await get("formats");
  const { has_unsaved: hasUnsaved, editing, path } = model.state;
  const problem = element("div");
  const options = new FormValues({});

  /** A refusal is shown in the dialog, which covers the toasts. */
  function downloadButton(title, detail, endpoint, query, attributes = { class: "download" }) {
    async function fetchFile() {
      fill(problem);
      try {
        const prefix = `${model.name.split("/").at(-1)} ${query.format === "crews" ? "crews' " : ""}`;
        await download(
          endpoint,
          { ...model.query, ...query, ...options.values },
          query.name === "job.toml" ? "" : prefix,
        );
      } catch (error) {
        if (!(error instanceof ServerError)) throw error;
        fill(problem, note("error", error.message)).scrollIntoView({ block: "nearest" });
      }
    }
    return button(
      element("span", element("b", title), detail && element("span.help", detail)),
      "download",
      fetchFile,
      attributes,
    );
  }

  const known = Object.keys(FORMATS).filter((format) => formats.includes(format));
  const exports = [...new Set([...known, ...formats])].filter((format) => format !== "crews");
  const command = `arcgis-route run "${path}${path.includes("\\") ? "\\" : "/"}job.toml"`;
  dialog(
    "Results",
    element(
      "div.body",
      hasUnsaved &&
        editing !== "off" &&
        note(
          "info",
          "The crews' files and the exports include your unsaved edits. The last two files are as last saved.",
        ),
      problem,
      element("h3", "For the crews"),
      element(
        "p.help",
        "For each route: a page with the map and directions that works offline on a phone, a cue sheet, and GPX tracks.",
      ),
      element(
        "div.row",
        downloadButton("Download the crews' files", null, "plan/export", { format: "crews" }, { class: "primary" }),
      ),
      element("h3", "For the office"),
      element(
        "div.downloads",
        exports.map((format) =>
          downloadButton(...(FORMATS[format] ?? [format.toUpperCase(), null]), "plan/export", { format }),
        ),
      ),
      foldedFields("Language, units, paper and coordinate system", fields, options),
      element("h3", "The saved plan"),
      element(
        "div.downloads",
        downloadButton("Overview map", "One page, to send to anyone", "plan/file", { name: "map.html" }),
        downloadButton("job.toml", "The options of this plan", "plan/file", { name: "job.toml" }),
      ),
      element("p.help", "This command repeats the plan:"),
      element("code", command),
    ),
    { isWide: true },
  );
}
