import { element } from "./dom.js";

/** A table whose first column names the rows, and whose other columns are figures. */
export function figuresTable(headings, rows) {
  const head = element(
    "tr",
    headings.map((text, i) =>
      element(text ? "th" : "td", { scope: text ? "col" : null, class: i > 0 && "figure" }, text),
    ),
  );
  const body = rows.map(([name, ...cells]) =>
    element(
      "tr",
      element("th", { scope: "row" }, name),
      cells.map((cell) => element("td.figure", cell)),
    ),
  );
  return element("table.figures", element("thead", head), element("tbody", body));
}

/** A figure in a box, for a list of class "totals". */
export function tile(label, figure, remark = null) {
  return element("div.tile", element("dt", label), element("dd", element("b", figure), remark));
}
