// On paper the map shows all the work, with the numbers of the directions.
const PAPER_SCALE = 2;

function enablePrinting(map, routeMap, cues) {
  function layOut(isOnPaper) {
    routeMap.isOnPaper = isOnPaper;
    document.body.classList.toggle("printing", isOnPaper);
    map.invalidateSize({ animate: false });
    if (isOnPaper) routeMap.frame(cues.filter((cue) => cue.kind === "serve"));
    else routeMap.frameStep();
    routeMap.draw();
    map.fire("viewreset").fire("moveend");
  }

  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => {
    layOut(true);
    flatten(map);
  });
  addEventListener("afterprint", () => {
    byId("paper")?.remove();
    layOut(false);
  });
}

// Chromium prints the clearing of a canvas as white paint over those below, so the paper gets one copy of them all.
function flatten(map) {
  const pane = map.getPane("overlayPane");
  const frame = map.getContainer().getBoundingClientRect();
  const paper = element("canvas");
  paper.id = "paper";
  paper.width = PAPER_SCALE * frame.width;
  paper.height = PAPER_SCALE * frame.height;
  paper.style.cssText = `width:${frame.width}px;height:${frame.height}px`;
  const context = paper.getContext("2d");
  context.scale(PAPER_SCALE, PAPER_SCALE);
  for (const canvas of [map.getPane("backdrop").firstChild, pane.firstChild, byId("labels")].filter(Boolean)) {
    const { x, y, width, height } = canvas.getBoundingClientRect();
    context.drawImage(canvas, x - frame.x, y - frame.y, width, height);
  }
  pane.append(paper);
  L.DomUtil.setPosition(paper, map.containerPointToLayerPoint([-1, -1]));
}
