"""What a page has drawn."""

COUNT_PIXELS = """([colour, selector]) => {
  const canvas = document.querySelector(selector);
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  const wanted = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  let count = 0;
  for (let i = 0; i < data.length; i += 4) count += wanted.every((value, k) => value === data[i + k]);
  return count;
}"""


def pixels(page, colour, selector=".leaflet-overlay-pane canvas"):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return page.evaluate(COUNT_PIXELS, [colour, selector])
