// Pictures for the turns and the buttons, on a 48 by 48 square.
const SIGNS = {
  on: "M24 40V9M14 19L24 9L34 19",
  right: "M15 40V24Q15 18 21 18H38M29 9L38 18L29 27",
  slight_right: "M19 40V27L33 11M20 10H34V24",
  sharp_right: "M15 40V10L36 32M37 20V33H24",
  keep_right: "M22 41V28L35 11M23 10H36V23M22 28L14 18",
  u_turn: "M33 40V19A9 9 0 0 0 15 19V35M7 28L15 36L23 28",
  roundabout: "M24 44V37A14 14 0 1 0 10.5 26.5M5 20L10.5 27L17 22",
  dump: "M24 7V27M16 20L24 28L32 20M9 29V39H39V29",
  break: "M18 13V35M30 13V35",
  wait: "M24 8A16 16 0 1 0 24.01 8M24 15V25L31 29",
  end: "M14 41V9H36L30 17L36 25H14",
  whole: "M9 19V9H19M29 9H39V19M39 29V39H29M19 39H9V29",
  locate: "M24 4V11M24 37V44M4 24H11M37 24H44M24 12A12 12 0 1 0 24.01 12M24 23V25",
  speak: "M8 19H15L25 10V38L15 29H8ZM32 18Q36 24 32 30M37 12Q45 24 37 36",
  mark: "M24 7L43 40H5ZM24 20V28M24 34V34.2",
};

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

// A turn to the left is the mirror image of one to the right, and so is going round where traffic keeps left.
function sign(turn, text = "") {
  const goesRound = turn === "u_turn" || turn === "roundabout";
  const isMirrored = turn.endsWith("left") || (goesRound && data.hand < 0);
  const line = svgElement("path", {
    d: SIGNS[turn.replace("left", "right")] ?? SIGNS.on,
    transform: isMirrored ? "matrix(-1 0 0 1 48 0)" : "",
    fill: "none",
    stroke: "currentColor",
    "stroke-width": 4,
    "stroke-linecap": "round",
    "stroke-linejoin": "round",
  });
  const lettering = { x: 24, y: 28.5, fill: "currentColor", "text-anchor": "middle", "font-size": 15, "font-weight": 700 };
  return svgElement("svg", { viewBox: "0 0 48 48", "aria-hidden": true }, line, svgElement("text", lettering, text));
}

function mapButton(map, id, title, action) {
  const button = element("button", sign(id));
  button.id = id;
  button.title = title;
  button.onclick = action;
  button.setAttribute("aria-label", title);
  L.DomEvent.disableClickPropagation(button);
  const control = L.control({ position: "topright" });
  control.onAdd = () => element("div", button);
  control.addTo(map);
  return button;
}
