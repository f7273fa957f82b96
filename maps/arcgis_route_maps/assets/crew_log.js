// What the phone keeps of a day: the progress, the track and the marks. Nothing here reaches the network.
const STORAGE_KEY = `arcgis-route-${data.key}`;
const NEW_DAY_AFTER_S = 6 * 3600;
const RECORD_EVERY_S = 5;
const RECORD_EVERY_M = 20;
const STORE_EVERY_FIXES = 12;
const MOST_FIXES = 30000; // a week of work, in a fifth of the room that a browser gives

function nowInSeconds() {
  return Date.now() / 1000;
}

// Some browsers give a page that is opened as a file no storage. These two then do nothing.
function recall(part) {
  try {
    return JSON.parse(localStorage.getItem(`${STORAGE_KEY}-${part}`));
  } catch {
    return null;
  }
}

function store(part, value) {
  try {
    localStorage.setItem(`${STORAGE_KEY}-${part}`, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

// The progress is {step, place, time, skipped, leftAt, hasBegun, isStopped, speaks}. The address holds the step as well.
function recallProgress() {
  const kept = recall("progress");
  if (kept) {
    const isNewDay = kept.hasBegun && nowInSeconds() - kept.time > NEW_DAY_AFTER_S;
    return isNewDay ? { step: 0, speaks: kept.speaks } : kept;
  }
  const [key, step] = location.hash.slice(1).split("-");
  return { step: key === data.key ? Math.min(Math.max(parseInt(step) || 0, 0), data.cues.length - 1) : 0 };
}

function storeProgress(progress) {
  store("progress", { ...progress, time: nowInSeconds() });
  const hash = `#${data.key}-${progress.step}`;
  try {
    if (location.hash !== hash) history.replaceState(null, "", hash);
  } catch {
    // A preview inside another app may not change its address.
  }
}

// A fix is [time, latitude, longitude], and a mark is {kind, label, path, time}, with the `step` of a blocked street.
class Log {
  fixes = [];
  marks = [];
  #handedBackAt = null; // unless something was added since
  #unstored = 0;

  constructor() {
    const kept = recall("log");
    const isDoneWith = kept?.handedBackAt && nowInSeconds() - kept.handedBackAt > NEW_DAY_AFTER_S;
    if (kept && !isDoneWith) {
      this.fixes = kept.fixes;
      this.marks = kept.marks;
      this.#handedBackAt = kept.handedBackAt;
    }
    document.addEventListener("visibilitychange", () => this.#unstored && this.store());
    addEventListener("pagehide", () => this.#unstored && this.store());
  }

  get isEmpty() {
    return !this.fixes.length && !this.marks.length;
  }

  store() {
    this.#unstored = 0;
    return store("log", { fixes: this.fixes, marks: this.marks, handedBackAt: this.#handedBackAt });
  }

  addFix(time, at) {
    const last = this.fixes.at(-1);
    if (last && time - last[0] < RECORD_EVERY_S && L.latLng(at).distanceTo(last.slice(1)) < RECORD_EVERY_M) return;
    this.fixes.push([time, ...at.map((degrees) => Number(degrees.toFixed(6)))]);
    if (this.fixes.length > MOST_FIXES) this.fixes.shift();
    this.#unstored += 1;
    if (this.#unstored >= STORE_EVERY_FIXES) this.store();
  }

  addMark(mark) {
    this.marks.push({ ...mark, time: nowInSeconds() });
    this.#handedBackAt = null;
    this.store();
  }

  removeMark(mark) {
    this.marks = this.marks.filter((other) => other !== mark);
    this.store();
  }

  clear() {
    this.fixes = [];
    this.marks = [];
    this.#handedBackAt = null;
    this.store();
  }

  // Offer the file to the phone's other apps, or else download it.
  async handBack() {
    const today = new Date().toLocaleDateString("sv"); // Swedish dates are those of ISO 8601
    const file = new File([asGpx(this)], `${data.fileName}-${today}.gpx`, { type: "application/gpx+xml" });
    try {
      await navigator.share({ files: [file] });
    } catch (error) {
      if (error.name === "AbortError") return;
      const link = element("a");
      link.href = URL.createObjectURL(file);
      link.download = file.name;
      link.click();
      showMessage(phrase("Saved", { file: file.name }));
    }
    this.#handedBackAt = nowInSeconds();
    this.store();
  }
}

// A bin is a waypoint and a blocked street a route, each with the kind of mark as its type.
function asGpx({ fixes, marks }) {
  const gpx = document.implementation.createDocument("http://www.topografix.com/GPX/1/1", "gpx");
  const root = gpx.documentElement;
  const node = (tag, ...children) => {
    const made = gpx.createElementNS(root.namespaceURI, tag);
    made.append(...children);
    return made;
  };
  const point = (tag, [latitude, longitude], time, ...children) => {
    const made = node(tag, node("time", new Date(time * 1000).toISOString()), ...children);
    made.setAttribute("lat", latitude.toFixed(6));
    made.setAttribute("lon", longitude.toFixed(6));
    return made;
  };
  const named = (text) => node("name", text.replace(/\p{Cc}/gu, " "));
  root.setAttribute("version", "1.1");
  root.setAttribute("creator", "arcgis-route");
  for (const { kind, label, path, time } of marks.filter((mark) => mark.path.length === 1)) {
    root.append(point("wpt", path[0], time, named(label), node("type", kind)), "\n");
  }
  for (const { kind, label, path, time } of marks.filter((mark) => mark.path.length > 1)) {
    root.append(node("rte", named(label), node("type", kind), ...path.map((at) => point("rtept", at, time))), "\n");
  }
  const segment = node("trkseg");
  for (const [time, ...at] of fixes) segment.append(point("trkpt", at, time), "\n");
  root.append(node("trk", named(document.title), segment));
  return `<?xml version="1.0" encoding="UTF-8"?>\n${new XMLSerializer().serializeToString(gpx)}\n`;
}
