// The lists in the panel of the page of driven tracks. An entry is {title, figure, detail, status, at, bounds}.
const ENTRIES_AT_ONCE = 8;
const CLOSE_ZOOM = 17.5;
const UNNAMED = "Unnamed street";

function shortLength(metres) {
  if (metres >= UNITS.metres / 2) return `${km(metres)} ${UNITS.long}`;
  return data.imperial ? `${number(metres / 0.3048)} ft` : `${number(metres)} m`;
}

// Who came and when, or else why nobody is thought to have.
function account({ status, reason, driven_by: vehicle, driven_at: time }) {
  const visit = [vehicle, time?.slice(0, -3)].filter(Boolean).join(", ");
  const lead = status === "driven" ? visit : status[0].toUpperCase() + status.slice(1);
  return reason ? `${lead}: ${reason}` : lead;
}

// The pieces of one street that have the same route and status make one entry. The longest comes first.
function streetEntries(streets) {
  const groups = new Map();
  for (const street of streets) {
    const key = JSON.stringify([street.name || street.line, street.route, street.status]);
    groups.set(key, [...(groups.get(key) ?? []), street]);
  }
  const entries = [...groups.values()].map((pieces) => {
    const [first] = pieces;
    const metres = pieces.reduce((sum, piece) => sum + (piece.missed_m || piece.length_m), 0);
    const points = pieces.reduce((sum, piece) => sum + piece.points, 0);
    const work = points ? ` · ${number(points)} ${points === 1 ? "point" : "points"}` : "";
    return {
      title: first.name || UNNAMED,
      metres,
      figure: shortLength(metres),
      detail: `${first.route}${work} · ${account(first)}`,
      status: first.status,
      at: L.LineUtil.polylineCenter(unpack(first.line), L.CRS.EPSG3857),
      bounds: L.latLngBounds(pieces.flatMap((piece) => unpack(piece.line))),
    };
  });
  return entries.sort((a, b) => b.metres - a.metres);
}

function spotEntry(at, title, detail, status) {
  return { title, figure: "", detail, status, at, bounds: L.latLngBounds([at]) };
}

function showEntries(map, id, entries, count = ENTRIES_AT_ONCE) {
  const items = entries.slice(0, count).map((entry) => {
    const item = element("li", element("b", entry.title), element("span", entry.figure), element("div", entry.detail));
    item.className = entry.status;
    return onPress(item, () => {
      map.fitBounds(entry.bounds, { padding: [80, 80], maxZoom: CLOSE_ZOOM, animate: false });
      const content = element("div", element("b", entry.title), element("div", entry.detail));
      map.openPopup(content, entry.at);
    });
  });
  if (entries.length > count) {
    const more = element("li", `Show more (${number(entries.length - count)} left)`);
    more.className = "more";
    items.push(onPress(more, () => showEntries(map, id, entries, 3 * count)));
  }
  fill(id, items);
}

// A resident rings to say that the truck never came. Each word must be in the name, and a number must be whole.
function enableFinding(map, points) {
  const wordsOf = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().split(/[\s,]+/).filter(Boolean);
  document.getElementById("find").oninput = ({ target }) => {
    const wanted = wordsOf(target.value);
    const isMatch = (name) => {
      const words = wordsOf(name ?? "");
      const has = (part) => (/^\d+$/.test(part) ? words.includes(part) : words.some((word) => word.startsWith(part)));
      return wanted.length > 0 && wanted.every(has);
    };
    const streets = streetEntries(data.work.filter((street) => isMatch(street.name)));
    const houses = points.filter((point) => isMatch(point.label));
    const entries = houses.map((point) => spotEntry(point.at, point.label, account(point), point.status));
    showEntries(map, "found", [...streets, ...entries]);
    if (wanted.length && !streets.length && !houses.length) fill("found", ["The plan serves nothing of that name."]);
  };
}
