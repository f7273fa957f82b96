// Line drawings on a grid of 24 by 24.
const PATHS = {
  alert: "M12 4 2.5 20h19zM12 10v5m0 2.5v.1",
  back: "M15 5l-7 7 7 7",
  ban: "M6 21v-9a3 3 0 0 1 3-3h11m-4-4 4 4-4 4M3 4l16 17",
  bin: "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5m4-5v5",
  calendar: "M4 6h16v14H4zM4 10h16M8 3v5m8-5v5M8 14h2m4 0h2M8 17h2",
  check: "M5 12.5l4.5 4.5L19 7",
  clock: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 7v5l3.5 2",
  close: "M6 6l12 12M18 6 6 18",
  closed: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM7.5 12h9",
  compare: "M3 5h7v14H3zM14 5h7v14h-7z",
  copy: "M9 9h11v11H9zM5 15H4V4h11v1",
  dots: "M5 11.5v1m7-1v1m7-1v1",
  download: "M12 4v11m-5-4 5 5 5-5M4 20h16",
  file: "M6 3h8l5 5v13H6zM13 3v6h6",
  fit: "M4 9V4h5m6 0h5v5m0 6v5h-5m-6 0H4v-5",
  forward: "M9 5l7 7-7 7",
  improve: "M11 4l1.8 5.2L18 11l-5.2 1.8L11 18l-1.8-5.2L4 11l5.2-1.8zM19 16v5m-2.5-2.5h5",
  info: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 11v5.5M12 7.5v.1",
  keyboard: "M2.5 6h19v12h-19zM6.5 10h.1m3.6 0h.1m3.5 0h.1m3.6 0h.1M8 14.5h8",
  lasso:
    "M7 15.5C4.5 14.4 3 12.6 3 10.5 3 7 7 4 12 4s9 3 9 6.5S17 17 12 17h-2M8 15a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM7.5 19c0 1.2-1 2.3-2.5 2.5",
  layers: "M12 4 3 9l9 5 9-5zM3 14l9 5 9-5",
  lock: "M5 11h14v10H5zM8 11V7.5a4 4 0 0 1 8 0V11",
  meter: "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 12l3.5-4M8 16.5h8M7 11h.1M10 7.5h.1",
  minus: "M5 12h14",
  more: "M4 7h9m4 0h3M4 17h3m4 0h9M15 4.5v5M9 14.5v5",
  order: "M10 6h10M10 12h10M10 18h10M5 5v14m-2.5-2.5L5 19l2.5-2.5",
  pause: "M8 5v14M16 5v14",
  pen: "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
  pin: "M12 21s-7-6.2-7-11a7 7 0 0 1 14 0c0 4.8-7 11-7 11zM12 8a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  play: "M7 4.5v15L19.5 12z",
  plus: "M12 5v14M5 12h14",
  pointer: "M5 3.5l14 7.5-6.2 1.8L10.5 19z",
  polygon: "M5 8l9-4 6 7-4 9-11-3z",
  redo: "M15 5l5 5-5 5M20 10H9.5a5 5 0 0 0 0 10H13",
  reverse: "M4 8h15m-4-4 4 4-4 4M20 16H5m4-4-4 4 4 4",
  search: "M10.5 4a6.5 6.5 0 1 0 0 13 6.5 6.5 0 0 0 0-13zM15.5 15.5 20 20",
  sectors: "M3 5h18v14H3zM11 5l-1 7 3 7M10 12H3m8.2 2.5L21 11",
  split: "M12 21v-8L6 7m6 6 6-6M5 12V6h6m2 0h6v6",
  stop: "M6 6h12v12H6z",
  tour: "M7 19h9a3.5 3.5 0 0 0 0-7H8a3.5 3.5 0 0 1 0-7h10m-2.5-2.5L18 5l-2.5 2.5M5 17a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  truck:
    "M5 17H2V6h12v11H9M14 9h4l4 4.5V17h-2m-6 0h2M7 15.5a2 2 0 1 0 0 4 2 2 0 0 0 0-4zM18 15.5a2 2 0 1 0 0 4 2 2 0 0 0 0-4z",
  undo: "M9 5l-5 5 5 5M4 10h10.5a5 5 0 0 1 0 10H11",
  unlock: "M5 11h14v10H5zM8 11V7.5a4 4 0 0 1 7.7-1.5",
  upload: "M12 16V5M7 9l5-5 5 5M4 20h16",
};
const SVG = "http://www.w3.org/2000/svg";

export const JOB_ICONS = { collect: "truck", meters: "meter", sectors: "sectors", cover: "tour", inspect: "calendar" };

/** An icon is decoration: the control that holds it must have a name of its own. */
export function icon(name) {
  const path = document.createElementNS(SVG, "path");
  path.setAttribute("d", PATHS[name] ?? PATHS.file);
  const drawing = document.createElementNS(SVG, "svg");
  drawing.setAttribute("viewBox", "0 0 24 24");
  drawing.setAttribute("class", "icon");
  drawing.setAttribute("aria-hidden", "true");
  drawing.append(path);
  return drawing;
}

/** For drawing on a canvas. */
export function iconPath(name) {
  return new Path2D(PATHS[name]);
}
