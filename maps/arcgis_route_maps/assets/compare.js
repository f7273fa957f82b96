// Zooms and moves the maps of a comparison. The two plans' maps move together.
const MOST_ZOOM = 32;

function makeZoomable(maps) {
  const { width, height } = maps[0].viewBox.baseVal;
  const view = { x: 0, y: 0, zoom: 1 };

  function show() {
    view.x = Math.min(Math.max(view.x, 0), width - width / view.zoom);
    view.y = Math.min(Math.max(view.y, 0), height - height / view.zoom);
    for (const map of maps) {
      map.setAttribute("viewBox", `${view.x} ${view.y} ${width / view.zoom} ${height / view.zoom}`);
      map.style.setProperty("--label-scale", 1 / view.zoom);
      map.classList.toggle("zoomed", view.zoom > 1);
    }
  }

  // The spot under the pointer stays where it is.
  function zoomBy(factor, event) {
    const box = event.currentTarget.getBoundingClientRect();
    const zoom = Math.min(Math.max(view.zoom * factor, 1), MOST_ZOOM);
    const shrinkage = 1 / view.zoom - 1 / zoom;
    view.x += ((event.clientX - box.left) / box.width) * width * shrinkage;
    view.y += ((event.clientY - box.top) / box.height) * height * shrinkage;
    view.zoom = zoom;
    show();
  }

  function drag(event) {
    if (event.buttons !== 1) return;
    const unitsPerPixel = width / view.zoom / event.currentTarget.getBoundingClientRect().width;
    view.x -= event.movementX * unitsPerPixel;
    view.y -= event.movementY * unitsPerPixel;
    show();
  }

  function showAll() {
    view.zoom = 1;
    show();
  }

  for (const map of maps) {
    map.addEventListener("dblclick", (event) => zoomBy(event.shiftKey ? 0.5 : 2, event));
    map.addEventListener("pointermove", drag);
  }
  document.getElementById("whole").addEventListener("click", showAll);
  window.addEventListener("beforeprint", showAll);
}

for (const section of document.querySelectorAll("section:has(.map)")) {
  makeZoomable([...section.querySelectorAll(".map")]);
}
document.getElementById("how-to-zoom").hidden = false;
document.getElementById("print").hidden = false;
document.getElementById("print").onclick = () => window.print();
