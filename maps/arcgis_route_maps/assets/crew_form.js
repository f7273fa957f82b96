// The form on which the crew marks a bin or a street, and hands back its file.
const BINS_OFFERED = 6;
const STREETS_OFFERED = 4;

function choice(label, action) {
  const button = element("button", label);
  button.onclick = action;
  return button;
}

// The nearest points. On a route that has none, the mark goes where the truck is.
function binsToOffer(points, here) {
  if (!points.length) return [{ label: data.words.Here, path: [here] }];
  const from = L.latLng(here);
  const nearest = [...points].sort((a, b) => from.distanceTo(a.at) - from.distanceTo(b.at)).slice(0, BINS_OFFERED);
  const bins = nearest.map(({ at, label }) => ({ label: label || distanceInWords(from.distanceTo(at)), path: [at] }));
  return bins.sort((a, b) => a.label.localeCompare(b.label, data.lang, { numeric: true }));
}

// The street that the truck is in and those that come next, each at its first step.
function streetsToOffer(cues, step) {
  const streets = new Map();
  for (const cue of cues.slice(step).filter(({ kind }) => kind !== "stop")) {
    if (streets.size === STREETS_OFFERED) break;
    if (streets.has(cue.street)) continue;
    streets.set(cue.street, { label: cue.street, path: cue.lines.flatMap((line) => line.path), step: cue.index });
  }
  return [...streets.values()];
}

function enableForm(cues, trip, routeMap, log) {
  const form = byId("form");
  const markInWords = ({ kind, label }) => `${kind === "blocked" ? data.words.Blocked : data.words.NotOut}: ${label}`;

  function add(mark) {
    log.addMark(mark);
    routeMap.showMarks(log.marks);
    form.close();
    showMessage(markInWords(mark));
  }

  function undo(mark) {
    log.removeMark(mark);
    routeMap.showMarks(log.marks);
    refresh();
  }

  function refresh() {
    const offer = (kind) => (mark) => choice(mark.label, () => add({ kind, ...mark }));
    fill("bins", binsToOffer(routeMap.points, trip.fix?.at ?? cues[trip.step].at).map(offer("not-out")));
    fill("streets", streetsToOffer(cues, trip.step).map(offer("blocked")));
    const items = log.marks.map((mark) => element("li", markInWords(mark), choice(data.words.Undo, () => undo(mark))));
    fill("marks", items.reverse());
    byId("made").hidden = !items.length;
    byId("hand-back").disabled = log.isEmpty;
    byId("stop").hidden = !trip.receiver.isOn;
    fill("restart", [data.words.Restart]);
  }

  function open() {
    refresh();
    form.showModal();
    form.scrollTop = 0;
  }

  function closeAnd(action) {
    return () => {
      form.close();
      action();
    };
  }

  // It takes two presses, since it erases the day.
  byId("restart").onclick = () => {
    if (byId("restart").textContent !== data.words.SureToRestart && !log.isEmpty) {
      fill("restart", [data.words.SureToRestart]);
      return;
    }
    form.close();
    trip.restart();
    routeMap.showMarks(log.marks);
  };
  byId("report").onclick = open;
  byId("close").onclick = () => form.close();
  byId("stop").onclick = closeAnd(() => trip.stopFollowing());
  byId("hand-back").onclick = closeAnd(() => log.handBack());
  byId("finish").onclick = () => log.handBack();
  routeMap.showMarks(log.marks);
  return open;
}
