// The table of trucks: how it was read, and a dialog to change its headings and its figures.
// The user's own file is never altered. The changed table is written beside it.
import { button, iconButton } from "../kit/buttons.js";
import { dropDown, element, fill } from "../kit/dom.js";
import { capitalised, counted } from "../kit/format.js";
import { formDialog, note } from "../kit/notices.js";
import { ServerError, post } from "../kit/server.js";

const NEW_TABLE = {
  columns: ["name", "capacity (kg)", "available", "fixed_cost", "cost_per_km", "cost_per_hour"],
  rows: [["", "", "", "", "", ""]],
};

function headingLabel(heading) {
  return capitalised(heading.replaceAll("_", " "));
}

export function fleetSummary(preview, draft) {
  const roles = Object.entries(preview.roles).map(([role, column]) =>
    element("span.chip", element("b", column), column !== role && headingLabel(role)),
  );
  return [
    preview.error
      ? note("error", preview.error)
      : note("done", counted(preview.row_count, "type of truck", "types of truck")),
    preview.notes.map((text) => note("warning", text)),
    element("div.row.chips", roles),
    element(
      "div.row",
      button("Check or change the trucks", "pen", () => editFleet(preview, draft)),
    ),
  ];
}

/** With no preview, the table starts empty. */
export function editFleet(preview, draft) {
  const { columns, rows } = structuredClone(preview ?? NEW_TABLE);
  const understood = preview ? Object.values(preview.roles) : columns;
  const headings = columns.map((column) => (understood.includes(column) ? column : "")); // an empty one is left out
  const sheet = element("div.sheet");

  function headingCell(column, at) {
    const own = understood.includes(column) && !draft.catalogue.fleet_headings.includes(column) ? [column] : [];
    const choices = [
      ["", "Not used"],
      ...[...own, ...draft.catalogue.fleet_headings].map((each) => [each, headingLabel(each)]),
    ];
    const onchange = ({ target }) => {
      headings[at] = target.value;
      draw();
    };
    const attributes = {
      "aria-label": `${column || "The new column"} is read as`,
      "data-key": `heading ${at}`,
      class: headings[at] && "used",
      onchange,
    };
    return element("th", preview && element("div", column), dropDown(choices, headings[at], attributes));
  }

  function rowOf(cells, row) {
    const inputs = cells.map((cell, at) => {
      const oninput = ({ target }) => (cells[at] = target.value);
      return element(
        "td",
        element("input", {
          value: cell,
          "aria-label": `${headingLabel(headings[at] || columns[at])}, row ${row + 1}`,
          oninput,
        }),
      );
    });
    const remove = () => {
      rows.splice(row, 1);
      draw();
    };
    return element(
      "tr",
      inputs,
      element("td", iconButton(`Remove row ${row + 1}`, "close", remove, { class: "quiet" })),
    );
  }

  function draw() {
    fill(
      sheet,
      element(
        "table.editable",
        element("thead", element("tr", columns.map(headingCell), element("td"))),
        element("tbody", rows.map(rowOf)),
      ),
    );
  }

  function addRow() {
    rows.push(columns.map(() => ""));
    draw();
    sheet.querySelector("tbody tr:last-child input").focus();
  }

  function addColumn() {
    [columns, headings, ...rows].forEach((cells) => cells.push(""));
    draw();
  }

  async function use() {
    const table = [headings, ...rows].map((cells) => cells.filter((_, at) => headings[at]));
    const { name } = await post("typed-fleet", {}, { rows: table });
    draft.set("capacity", null);
    draft.set("fleet", name);
    await draft.settled("fleet");
    const problem = draft.previews.fleet.error ?? draft.previews.fleet.result.error;
    if (problem) throw new ServerError(400, { message: problem });
  }

  draw();
  const help = element(
    "p.help",
    "A row for each type of truck. Only the capacity is needed. The cheapest mix is chosen.",
  );
  const adding = element("div.row", button("Add a truck", "plus", addRow), button("Add a column", "plus", addColumn));
  formDialog("Trucks", [help, sheet, adding], "Use these trucks", use, { isWide: true });
}
