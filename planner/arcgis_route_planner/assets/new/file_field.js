// The fields that take a file, and what each shows of how its file was read.
import { button, iconButton } from "../kit/buttons.js";
import { element } from "../kit/dom.js";
import { fileChooser } from "../kit/file_chooser.js";
import { counted, unitsOf } from "../kit/format.js";
import { icon } from "../kit/icons.js";
import { dialog, note, waiting } from "../kit/notices.js";
import { editFleet, fleetSummary } from "./fleet_table.js";
import { pointsSummary } from "./points_table.js";
import { withLabels } from "../kit/wording.js";

const SUMMARIES = { area: streetsSummary, points: pointsSummary, fleet: fleetSummary, sites: sitesSummary };
// Which of the folder's files a field offers.
const NOT_A_MAP = /(?<!\.(pbf|osm|gz|bz2|xml|graphml|gpx))$/i;
const LAYER = /\.(geojson|json|gpkg|shp|zip|kml|gdb|(geo)?parquet)$/i;
const SUITABLE = {
  area: /(?<!\.gpx)$/i,
  within: LAYER,
  polygons: LAYER,
  corrections: LAYER,
  fleet: /\.(csv|tsv|txt|xlsx)$/i,
};
const LOADING = { area: "Reading the streets…", points: "Reading the points…" };

export function fileControl(field) {
  const { draft, keyword, declaration } = field;
  const preview = draft.previews[keyword];
  function remove() {
    if (keyword === "points") ["columns", "points_layer", "points_crs"].forEach((each) => draft.set(each, null));
    draft.set(keyword, null);
    field.node.querySelector("button, select")?.focus();
  }
  const chosen = element(
    "div.chosen",
    icon("file"),
    element("span", { title: field.value }, field.value),
    iconButton(`Remove: ${declaration.label}`, "close", remove, { class: "quiet", "data-key": keyword }),
  );
  return element(
    "div.stack.tight",
    field.value ? chosen : chooser(field),
    preview?.isLoading && waiting(LOADING[keyword] ?? "Reading…"),
    preview?.error && !draft.errors[keyword] && note("error", preview.error),
    preview?.result && SUMMARIES[keyword]?.(preview.result, draft),
  );
}

export function layersIn(files) {
  return files.data.filter((name) => LAYER.test(name));
}

/** For a field that is mostly typed, but can also name a layer. */
export function chooseLayer({ declaration, draft, context }) {
  const choose = ([name]) => {
    draft.set(declaration.keyword, name);
    node.close();
  };
  const files = fileChooser({ label: declaration.label, known: layersIn(context.files), choose });
  const node = dialog(
    declaration.label,
    element("div.body", element("p", "Give a layer with a polygon for each."), files),
  );
}

function chooser(field) {
  const { draft, keyword, declaration, context } = field;
  const wantsPlan = declaration.pattern === "PLAN_DIR";
  function choose([name]) {
    if (!wantsPlan && !context.files.data.includes(name)) context.files.data.push(name);
    draft.set(keyword, name);
    field.node.querySelector(".chosen button")?.focus();
  }
  const others = {
    within: button("Draw", "polygon", () => context.map.drawArea(), { class: "quiet", "aria-label": "Draw the area" }),
    fleet: button("Type", "pen", () => editFleet(null, draft), { class: "quiet", "aria-label": "Type the trucks" }),
  };
  const known = wantsPlan
    ? context.files.plans
    : context.files.data.filter((name) => (SUITABLE[keyword] ?? NOT_A_MAP).test(name));
  const files = fileChooser({
    label: declaration.label,
    known,
    choose,
    canUpload: !wantsPlan,
    others: others[keyword],
  });
  return declaration.form === "area" ? [files, placeName(field)] : files;
}

function placeName(field) {
  const find = () => input.value.trim() && field.draft.set(field.keyword, input.value.trim());
  function onkeydown(event) {
    if (event.key !== "Enter") return;
    event.preventDefault();
    find();
  }
  const input = element("input", { ...field.naming, placeholder: "Or a place, as in Kotka, Finland", onkeydown });
  return element(
    "div.row.tight",
    input,
    button("Download", "search", find, { title: "Download its streets from OpenStreetMap" }),
  );
}

function sitesSummary({ sites, notes }) {
  const chips = sites.map(({ name, kind, hours }) =>
    element("span.chip", element("b", name), [kind, hours].filter(Boolean).join(", ")),
  );
  return [notes.map((text) => note("warning", text)), element("div.row.chips", chips)];
}

function streetsSummary(preview, draft) {
  const facts = [`${unitsOf(draft.values.units).distance(preview.length_m)} of streets`];
  if (preview.addresses) facts.push(counted(preview.addresses, "address", "addresses"));
  const remarks = [...preview.messages, ...preview.notes].map((text) => element("li", withLabels(text)));
  const heading = element("summary", `How they were read (${counted(remarks.length, "remark")})`);
  return note(
    "done",
    facts.join(", "),
    remarks.length > 0 && element("details.remarks", heading, element("ul", remarks)),
  );
}
