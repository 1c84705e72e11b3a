// Drawing the network and its key on a canvas: for the screen, a saved picture and paper alike.

const BATCH = 400; // Lines to a stroke: a browser takes far longer over one long path.
const SHORT = 9; // Pixels below which a link could be missed, and gets a mark of its own.
const BADGES = 24; // The most pieces that have their number on the map.
const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, sans-serif';

// A focus has the `part` that alone keeps its colour, or -1, and the things that a search `found`.
const NO_FOCUS = { part: -1, found: [] };

// `ground` is also in page.css. `bold` widens the lines.
const LIGHT = { ground: "#FFFFFF", ink: "#000000", lost: "#B4B9C0", dim: "#DDE1E6", marked: "#003F6B", protected: "#6B4F2A", hardened: "#8A1FFF", hazard: "#2B5BD7", found: "#FFEE8C", bold: 1 };
const DARK = { ground: "#14181D", ink: "#FFFFFF", lost: "#5A6572", dim: "#333B45", marked: "#9BF0C8", protected: "#D9BE94", hardened: "#C9A0FF", hazard: "#8FB0FF", found: "#6B5C00", bold: 1 };
const SETTINGS = { dark: matchMedia("(prefers-color-scheme: dark)"), contrast: matchMedia("(prefers-contrast: more), (forced-colors: active)") };
const screenTheme = () => ({ ...(SETTINGS.dark.matches ? DARK : LIGHT), ...(SETTINGS.contrast.matches && { lost: "#7C8590", bold: 1.5 }) });

// Shapes in pixels. A course is a list of [x, y].
class Pen {
  constructor(canvas, size, density) {
    [canvas.width, canvas.height] = [size.x * density, size.y * density];
    this.context = canvas.getContext("2d");
    this.context.scale(density, density);
    Object.assign(this.context, { lineCap: "round", lineJoin: "round", textBaseline: "middle" });
  }

  batches(items, style, trace, finish) {
    Object.assign(this.context, style);
    for (let first = 0; first < items.length; first += BATCH) {
      this.context.beginPath();
      items.slice(first, first + BATCH).forEach(trace);
      this.context[finish]();
    }
  }

  trace(course) {
    course.forEach(([x, y], at) => this.context[at ? "lineTo" : "moveTo"](x, y));
  }

  lines(items, strokeStyle, lineWidth, course = (item) => item) {
    this.batches(items, { strokeStyle, lineWidth }, (item) => this.trace(course(item)), "stroke");
  }

  dots(points, fillStyle, radius) {
    this.batches(points, { fillStyle }, ([x, y]) => {
      this.context.moveTo(x + radius, y);
      this.context.arc(x, y, radius, 0, 2 * Math.PI);
    }, "fill");
  }

  // Regular polygons that stand with one corner up.
  polygons(points, fillStyle, radius, corners) {
    const turns = Array.from({ length: corners }, (_, at) => (2 * Math.PI * at) / corners);
    this.batches(points, { fillStyle }, ([x, y]) => this.trace(turns.map((turn) => [x + radius * Math.sin(turn), y - radius * Math.cos(turn)])), "fill");
  }

  // A polygon, whose further rings are holes.
  area(rings, colour) {
    this.context.beginPath();
    for (const ring of rings) this.trace(ring);
    Object.assign(this.context, { fillStyle: `${colour}22`, strokeStyle: colour, lineWidth: 1.5 });
    this.context.fill("evenodd");
    this.context.setLineDash([5, 4]);
    this.context.stroke();
    this.context.setLineDash([]);
  }

  text(text, [x, y], fillStyle, font, textAlign = "left") {
    Object.assign(this.context, { fillStyle, font: `${font} ${FONT}`, textAlign }).fillText(text, x, y);
  }

  badge(text, [x, y], colour, theme) {
    const half = 3.5 * (text.length - 1), pill = [[[x - half - 0.1, y], [x + half, y]]];
    this.lines(pill, colour, 19);
    this.lines(pill, theme.ground, 15);
    this.text(text, [x, y + 0.5], theme.ink, "600 11px", "center");
  }
}

// A view has the grid point at its top left `corner`, pixels to a step as `scale`, a `size`, and a `margin` out of sight.
function paint(pen, network, { corner, scale, size, margin }, theme, focus) {
  const { answer, data, x, y, start, spots, row, guarded } = network, { pieces, parts } = answer;
  const px = (value) => (value - corner.x) * scale, py = (value) => (value - corner.y) * scale;
  const side = (a, b) => (px(a) < 0) | ((px(a) > size.x) << 1) | ((py(b) < 0) << 2) | ((py(b) > size.y) << 3);
  const spot = (node) => [px(spots[2 * node]), py(spots[2 * node + 1])];
  const course = (link) => {
    const points = [];
    for (let p = start[link]; p < start[link + 1]; p++) points.push([px(x[p]), py(y[p])]);
    return points;
  };
  const middles = (links, longest) => links.map((link) => L.bounds(course(link)))
    .filter(({ min, max }) => min.distanceTo(max) < longest).map((box) => box.getCenter()).map((at) => [at.x, at.y]);

  // Sort what is in view by colour. What is dimmed comes first, so that it lies beneath.
  const shades = [theme.dim, ...data.colours], links = shades.map(() => []), nodes = shades.map(() => []);
  const shade = (part) => (focus.part < 0 || part === focus.part ? 1 + pieces.colours[part] : 0);
  const [cut, lost, gone] = [[], [], []], linked = new Uint8Array(network.count.nodes);
  for (let link = 0; link < network.count.links; link++) {
    let outside = 15;
    for (let p = start[link]; p < start[link + 1] && outside; p++) outside &= side(x[p], y[p]);
    const part = network.linkPart(link);
    if (!outside) (part >= 0 ? links[shade(part)] : row.links[link] >= 0 ? cut : lost).push(link);
    if (part >= 0) linked[network.ends[2 * link]] = linked[network.ends[2 * link + 1]] = 1;
  }
  for (let node = 0; node < network.count.nodes; node++) {
    if (!side(spots[2 * node], spots[2 * node + 1])) (parts[node] < 0 ? gone : nodes[shade(parts[node])]).push(node);
  }

  // Lines and marks thin out as more is in view.
  const sight = size.subtract(margin).subtract(margin);
  const spacing = (count) => Math.sqrt((sight.x * sight.y) / Math.max(count, 1));
  const keptLinks = links.flat(), keptNodes = nodes.flat();
  const room = spacing(Math.max(keptLinks.length + cut.length + lost.length, keptNodes.length + gone.length));
  const width = theme.bold * clamp(0.09 * room, 0.8, 3);
  const marks = (points, colour, largest, shape, count = points.length) => {
    const radius = clamp(0.0135 * largest * spacing(count), 0.5, largest);
    if (radius > 2) shape(points, theme.ground, 1.3 * radius);
    shape(points, colour, radius);
  };
  const dots = (...given) => pen.dots(...given), polygons = (corners) => (...given) => pen.polygons(...given, corners);

  for (const rings of network.hazard) pen.area(rings.map((ring) => ring.map(([a, b]) => [px(a), py(b)])), theme.hazard);
  const found = (kind) => focus.found.filter((thing) => thing.kind === kind).map(({ index }) => index);
  pen.lines(found("links"), theme.found, width + 9, course);
  pen.dots(found("nodes").map(spot), theme.found, width + 6);
  const guards = [1, 2].map((at) => [theme[GUARDS[at]], keptLinks.filter((link) => guarded.links[link] === at), keptNodes.filter((node) => guarded.nodes[node] === at)]);
  for (const [colour, cased] of guards) pen.lines(cased, colour, width + clamp(0.05 * spacing(cased.length), 1, 5), course);
  pen.lines(lost, theme.lost, 0.7 * width, course);
  shades.forEach((colour, at) => {
    pen.lines(links[at], colour, width, course);
    pen.dots(nodes[at].filter((node) => room > 14 || !linked[node]).map(spot), colour, 1.05 * width);
  });
  // The chosen piece may be too small to notice by its colour alone.
  const chosen = focus.part < 0 ? [] : nodes[shade(focus.part)];
  if (chosen.length < 20) pen.dots(chosen.map(spot), shades[shade(focus.part)], width + 2.5);
  marks(network.marked.map(spot), theme.marked, 8, polygons(3));
  for (const [colour, cased, held] of guards) marks([...middles(cased, 3 * SHORT), ...held.map(spot)], colour, 8, polygons(4), cased.length + held.length);
  const bold = Math.min(width + 1.6, Math.max(0.1 * spacing(cut.length), 0.6));
  if (bold > 2) pen.lines(cut, theme.ground, bold + 2.5, course);
  pen.lines(cut, theme.ink, bold, course);
  marks(middles(cut, SHORT), theme.ink, 4, dots, cut.length);
  marks(gone.map(spot), theme.ink, 6, dots);
  const frame = L.bounds(margin.add([0, 24]), margin.add(sight).subtract([24, 0]));
  const numbered = keptNodes.filter((node) => focus.part < 0 || parts[node] === focus.part).map((node) => [parts[node], spot(node)]);
  const important = [...middles(cut, Infinity), ...[...gone, ...network.marked].map(spot), ...guards.flatMap(([, cased, held]) => [...middles(cased, Infinity), ...held.map(spot)])];
  for (const [part, at] of badgePlaces(numbered.filter(([, at]) => frame.contains(at)), important)) {
    pen.badge(String(pieces.numbers[part]), at, shades[shade(part)], theme);
  }
}

// Where to write the numbers of the first pieces among `nodes`, each of which is [part, point]: as near to the middle
// of the piece as the `important` points and the other numbers allow.
function badgePlaces(nodes, important) {
  const members = new Map(), places = [], taken = new Set(), cell = ([x, y]) => 4096 * Math.round(x / 9) + Math.round(y / 9);
  const take = ([x, y], steps) => steps.forEach((across) => steps.forEach((down) => taken.add(cell([x + 9 * across, y + 9 * down]))));
  for (const [part, [x, y]] of nodes) (members.get(part) ?? members.set(part, []).get(part)).push([x + 11, y - 12]);
  if (important.length <= 2000) for (const point of important) take(point, [-1, 0, 1]); // More would leave no room.
  // Among many pieces, crumbs get no number.
  const parts = [...members.keys()].filter((part) => members.size <= 8 || members.get(part).length > nodes.length / 200);
  for (const part of parts.sort((a, b) => a - b).slice(0, BADGES)) {
    const points = members.get(part), [x, y] = [0, 1].map((axis) => points.reduce((sum, at) => sum + at[axis], 0) / points.length);
    const gap = (at) => Math.hypot(at[0] - x, at[1] - y), free = points.filter((at) => !taken.has(cell(at)));
    if (!free.length) continue;
    places.push([part, free.reduce((best, at) => (gap(at) < gap(best) ? at : best))]);
    take(places.at(-1)[1], [-2, -1, 0, 1, 2]);
  }
  return places;
}

// The key to the answer on show: a small canvas and a text for each entry.
function keyEntries(network, theme, focus = NO_FOCUS) {
  const { data, answer, row, guarded } = network, { colours, words } = data;
  const line = [[[3, 10], [23, 10]]], middle = [[13, 10]], isRemoved = (rows) => rows.some((at) => at >= 0);
  const [cuts, gone] = [isRemoved(row.links), isRemoved(row.nodes)];
  const kept = (shades) => (pen) => {
    shades.forEach((colour, at) => pen.lines([[[3 + (20 * at) / shades.length, 10], [23, 10]]], colour, 2.5));
    pen.dots([[22, 10]], shades.at(-1), 3.2);
  };
  const states = words.states.map((state, at) => [answer.pieces.colours.includes(at), state, kept([colours[at]])]);
  return [
    [cuts, "removed link", (pen) => pen.lines(line, theme.ink, 4)],
    [cuts, "removed link, too short to see", (pen) => pen.dots(middle, theme.ink, 4)],
    [gone, "removed node", (pen) => pen.dots(middle, theme.ink, 5.5)],
    [gone, "link lost with it", (pen) => pen.lines(line, theme.lost, 2)],
    ...(states.length ? states : [[true, "links and nodes left, coloured by piece", kept(colours.slice(0, 3))]]),
    [true, "piece number", (pen) => pen.badge("1", middle[0], colours[0], theme)],
    [network.marked.length, words.marked, (pen) => pen.polygons([[13, 12]], theme.marked, 8, 3)],
    ...[1, 2].map((at) => [guarded[data.remove].includes(at), `${GUARDS[at]} ${data.noun}`, (pen) => {
      if (guarded.links.includes(at)) pen.lines(line, theme[GUARDS[at]], 5);
      pen.polygons(middle, theme[GUARDS[at]], 8, 4);
    }]),
    [focus.part >= 0, "other pieces", kept([theme.dim])],
    [focus.found.length, "found by the search", (pen) => pen.lines([[[7, 10], [19, 10]]], theme.found, 11)],
    [network.hazard.length, "hazard", (pen) => pen.area([[[3, 3], [23, 3], [23, 17], [3, 17], [3, 3]]], theme.hazard)],
  ].filter(([present]) => present).map(([, text, draw]) => {
    const swatch = element("canvas");
    draw(new Pen(swatch, L.point(26, 20), 3));
    return [swatch, text];
  });
}

const keyItems = (network, theme) => keyEntries(network, theme).map((entry) => element("li", {}, ...entry));
