// Taking things away: a list as CSV, the map as a picture, and the whole page on paper.

const FORMAT_FIELD = "planar_bench_format";
const PICTURE = { least: 720, edge: 16, density: 2 }; // Its least width, its margin, and pixels to a pixel of the screen.
const PAPER = L.point(780, 600); // The most that the printed map measures, before it is scaled to the sheet.

// As io/spreadsheet.py has it: an apostrophe keeps a spreadsheet from running a cell, and our readers take it off again.
function csv(list, things) {
  const cell = (value) => {
    const text = String(value), safe = /^[=+\-@'#%\s]/.test(text) && !/^-(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? `'${text}` : text;
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const fields = [...list.fields(), [FORMAT_FIELD, () => 1]];
  return [fields.map(([name]) => name), ...things.map((thing) => fields.map(([, value]) => value(thing)))].map((row) => row.map(cell).join(","));
}

function download(blob, network, ending) {
  const href = URL.createObjectURL(blob), stem = network.data.name.replace(/\.\w+$/, "").replace(/[^\p{L}\p{N}_-]+/gu, "_");
  element("a", { href, download: `${stem}-${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

// The newer clipboard is closed to a notebook's sandbox, and to a page served without HTTPS.
async function copy(rows) {
  // A spreadsheet starts a new cell at a pasted tab or line break, quoted or not, and would run what follows.
  const text = rows.map((row) => row.replace(/[\t\r\n]/g, " ")).join("\n");
  document.oncopy = (event) => {
    event.clipboardData.setData("text/plain", text);
    event.preventDefault();
  };
  const done = document.execCommand("copy");
  document.oncopy = null;
  if (!done) await navigator.clipboard.writeText(text);
}

// A view of the map on white, with a scale bar where distances are known. Tiles from another server cannot be copied.
function stillMap(map, view, focus) {
  const canvas = element("canvas"), pen = new Pen(canvas, view.size, PICTURE.density), { corner, scale, size } = view;
  pen.context.fillStyle = LIGHT.ground;
  pen.context.fillRect(0, 0, size.x, size.y);
  paint(pen, map.network, view, LIGHT, focus);
  if (map.network.geographic) {
    const [a, b] = [0, 100].map((across) => map.latLng([corner.x + across / scale, corner.y + size.y / 2 / scale]));
    const most = WORLD.distance(a, b), metres = ticks(3 * most)[1], [x, y] = [size.x - 6, size.y - 6];
    pen.lines([[[x - (100 * metres) / most, y - 5], [x - (100 * metres) / most, y], [x, y], [x, y - 5]]], LIGHT.ink, 1);
    pen.text(metres < 1000 ? `${number(metres)} m` : `${number(metres / 1000)} km`, [x - 4, y - 9], LIGHT.ink, "12px", "right");
  }
  return canvas;
}

// What the reader sees of the map, under the headline and over the key.
function picture(map) {
  const view = map.view(), { edge, least, density } = PICTURE, width = Math.max(view.size.x, least);
  const canvas = element("canvas"), ruler = canvas.getContext("2d"), steps = [];
  let y = edge;
  // Set items side by side, and go on in a new row where one does not fit. An item is [swatch or null, text].
  const flow = (items, font, height, gap) => {
    ruler.font = `${font} ${FONT}`;
    let x = edge;
    for (const [swatch, text] of items) {
      const indent = swatch ? 30 : 0, length = indent + ruler.measureText(text).width;
      if (x > edge && x + length > width - edge) [x, y] = [edge, y + height];
      const [left, middle] = [x, y + height / 2];
      steps.push((pen) => {
        if (swatch) pen.context.drawImage(swatch, left, middle - 10, 26, 20);
        pen.text(text, [left + indent, middle], LIGHT.ink, font);
      });
      x += length + gap;
    }
    if (items.length) y += height;
  };
  const words = (id) => byId(id).textContent.split(" ").filter(Boolean).map((word) => [null, `${word} `]);
  flow(words("source"), "12px", 18, 0);
  flow(words("headline"), "600 16px", 22, 0);
  flow(["guarantee", "facts", "notes"].flatMap(words), "12px", 18, 0);
  const top = y + 4;
  y = top + view.size.y + 4;
  flow(keyEntries(map.network, LIGHT, map.focus), "12px", 22, 14);
  const pen = new Pen(canvas, L.point(width, y + edge), density);
  pen.context.fillStyle = LIGHT.ground;
  pen.context.fillRect(0, 0, width, y + edge);
  pen.context.drawImage(stillMap(map, view, map.focus), (width - view.size.x) / 2, top, view.size.x, view.size.y);
  for (const step of steps) step(pen);
  return new Promise((done) => canvas.toBlob(done));
}

// What is printed in place of the screen's layout: the whole network, its key, the chart, and every row of every list.
function paper(map, chart, lists) {
  const { min } = map.extent, span = map.extent.getSize(), edge = L.point(30, 30);
  const scale = Math.min(PAPER.x / (span.x || 1), PAPER.y / (span.y || 1));
  const view = { corner: min.subtract(edge.divideBy(scale)), scale, size: span.multiplyBy(scale).add(edge).add(edge).ceil(), margin: L.point(0, 0) };
  const plot = L.SVG.create("svg");
  plot.setAttribute("class", "chart");
  plot.setAttribute("viewBox", "0 0 600 190");
  chart.plot(plot, 600, 190);
  const table = (list) => {
    const body = element("tbody"), cells = (tag, content) => list.columns.map((column) => element(tag, classOf(column), ...content(column)));
    for (const thing of list.things) body.append(element("tr", {}, ...cells("td", (column) => cellOf(column, thing))));
    return [
      element("h2", {}, `${list.title}: ${counted(list.things.length, list)}`), element("p", { className: "hint" }, list.hint),
      element("table", {}, element("thead", {}, element("tr", {}, ...cells("th", ({ title }) => [title]))), body),
    ];
  };
  return [
    element("figure", {}, stillMap(map, view, NO_FOCUS), element("ul", { className: "key" }, ...keyItems(map.network, LIGHT))),
    ...(byId("curve").hidden ? [] : [element("figure", {}, element("h2", {}, chart.stop.label), plot, element("p", { className: "hint" }, chart.caption))]),
    ...lists.filter(({ count }) => count).flatMap(table),
  ];
}
