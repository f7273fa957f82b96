// How the columns of the user's points were read, and a dialog to change that.
import { button } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { capitalised, counted, number } from "../kit/format.js";
import { dialog, note, waiting } from "../kit/notices.js";

const TYPED_REMEDY = / Name them, as in --column .*/; // the table's drop-down lists take its place
const ROLE_LABELS = {
  id: "Id",
  latitude: "Latitude or Y",
  longitude: "Longitude or X",
  position: "Position in one cell",
  count: "Number of bins or meters",
  weight: "Weight in kg",
  pounds: "Weight in lb",
  seconds: "Seconds at the point",
  minutes: "Minutes at the point",
  number: "House number",
  address: "Whole address",
  type: "Street type",
};

function roleLabel(role) {
  return ROLE_LABELS[role] ?? capitalised(role.replaceAll("_", " "));
}

export function pointsSummary(preview, draft) {
  const roles = Object.entries(preview.roles).map(([role, column]) =>
    element("span.chip", element("b", column), roleLabel(role)),
  );
  return [
    verdict(preview),
    roles.length > 0 && element("div.row.chips", roles),
    element(
      "div.row",
      button("Check the columns", "pen", () => editColumns(draft)),
    ),
  ];
}

function verdict(preview) {
  if (preview.error) return note("error", preview.error.replace(TYPED_REMEDY, " Say which columns those are."));
  const placed = preview.positions.length;
  const rows = counted(preview.row_count, "row");
  const warnings = preview.notes.map((text) => note("warning", text));
  if (!placed) return [note("info", `${rows}. They are placed once the streets are read.`), warnings];
  return [
    note(
      "done",
      placed === preview.row_count ? `${rows}, all on the map` : `${number(placed)} of ${rows} are on the map`,
    ),
    warnings,
  ];
}

function editColumns(draft) {
  const table = element("div.sheet");
  const outcome = element("div.stack.tight", { "aria-live": "polite" });

  async function draw() {
    fill(outcome, waiting("Reading the points…"));
    await draft.settled("points");
    const { result, error } = draft.previews.points;
    fill(outcome, result ? verdict(result) : note("error", error));
    if (!result) return;
    const headings = result.columns.map((column) =>
      element("th", element("div", column), roleChoice(result, column, assign)),
    );
    const rows = result.rows.map((row) =>
      element(
        "tr",
        row.map((cell) => element("td", cell)),
      ),
    );
    fill(table, element("table", element("thead", element("tr", headings)), element("tbody", rows)));
  }

  /** The role that the column had is turned off, or the library would guess it again. */
  function assign(column, role, formerRole) {
    const chosen = Object.fromEntries((draft.values.columns ?? []).map((pair) => pair.split(/=(.*)/s, 2)));
    if (formerRole) chosen[formerRole] = "none";
    if (role) chosen[role] = column;
    draft.set(
      "columns",
      Object.entries(chosen).map((pair) => pair.join("=")),
    );
    return draw();
  }

  const crs = element("input", {
    value: draft.values.points_crs ?? "",
    placeholder: "EPSG:2249",
    onchange: () => {
      draft.set("points_crs", crs.value.trim());
      draw();
    },
  });
  const guessAgain = button("Guess again", "undo", () => {
    draft.set("columns", null);
    draw();
  });
  const node = dialog(
    "The columns of your points",
    element(
      "div.body",
      element("p.help", "Say what each column holds. Those that are not used are still carried into the plan."),
      table,
      element("label.row", "Coordinate system, if not longitude and latitude", crs),
      outcome,
      element(
        "footer",
        guessAgain,
        button("Done", null, () => node.close(), { class: "primary" }),
      ),
    ),
    { isWide: true },
  );
  draw();
}

function roleChoice(preview, column, assign) {
  const role = Object.keys(preview.roles).find((each) => preview.roles[each] === column) ?? "";
  const choices = [["", "Not used"], ...preview.choices.map((each) => [each, roleLabel(each)])];
  const onchange = ({ target }) => assign(column, target.value, role);
  return dropDown(choices, role, {
    "aria-label": `${column} is read as`,
    "data-key": column,
    class: role && "used",
    onchange,
  });
}
