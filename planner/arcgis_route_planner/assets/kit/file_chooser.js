// Getting a file: from this computer, by a button or by dropping it, or from those already in the planner's folder.
import { button } from "./buttons.js";
import { dropDown, element, fill } from "./dom.js";
import { note, waiting } from "./notices.js";
import { ServerError, upload } from "./server.js";

const SHAPEFILE_PART = /\.(shx|dbf|prj|cpg|sbn|sbx|qix|qmd|shp\.xml)$/i;

/**
 * `known` are the names to offer from the folder. `choose` is given the names of the files that were picked,
 * without the lesser parts of a Shapefile. `others` are further buttons, such as one to draw instead.
 */
export function fileChooser({ label, known, choose, canUpload = true, others = [] }) {
  const status = element("div");

  async function send(files) {
    if (!files.length) return;
    try {
      const names = await upload(files, (share) =>
        fill(status, waiting(`Copying to the folder: ${Math.round(share * 100)}%`)),
      );
      const main = names.filter((name) => !SHAPEFILE_PART.test(name));
      fill(
        status,
        !main.length && note("error", "The .shp file is missing. Give all the parts of the Shapefile together."),
      );
      if (main.length) await choose(main);
    } catch (error) {
      if (!(error instanceof ServerError)) throw error;
      fill(status, note("error", error.message));
    }
  }

  function onchange() {
    const files = [...input.files];
    input.value = ""; // so that the same file can be given again once it is mended
    return send(files);
  }

  const input = element("input", { type: "file", multiple: true, hidden: true, onchange });
  const inFolder = dropDown([["", "In the folder…"], ...known], "", {
    "aria-label": `${label}: choose from the folder`,
    onchange: () => inFolder.value && choose([inFolder.value]),
  });
  const browse = button("Drop or browse", "upload", () => input.click(), {
    "aria-label": `${label}: drop or browse`,
    class: "quiet",
  });
  const zone = element("div.drop", canUpload && [browse, input], others, (known.length > 0 || !canUpload) && inFolder);
  if (canUpload) acceptDrops(zone, send);
  return element("div.stack", zone, status);
}

export function acceptDrops(zone, receive) {
  zone.addEventListener("dragover", () => zone.classList.add("over"));
  zone.addEventListener("dragleave", () => zone.classList.remove("over"));
  zone.addEventListener("drop", (event) => {
    zone.classList.remove("over");
    return receive([...event.dataTransfer.files]);
  });
}
