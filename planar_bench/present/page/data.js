// Unpacking what payload.py stored, and describing a link or node. The user's text is only ever set as text.

const byId = (id) => document.getElementById(id);
const number = new Intl.NumberFormat("en-US", { maximumFractionDigits: 3, maximumSignificantDigits: 4, roundingPriority: "morePrecision" }).format;

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function unpack(packed) {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// A thing is { kind: "links" or "nodes", index }.
class Network {
  static async load(data) {
    const columns = data.columns.map(async (column) => ({ ...column, cells: await unpack(column.cells) }));
    return new Network(data, await unpack(data.network), await Promise.all(columns));
  }

  // Link e runs through the points start[e] to start[e + 1] of x and y. Those of a node without a place are NaN.
  constructor(data, { origin, unit, geographic, spots, unplaced, ends, bends, steps }, columns) {
    Object.assign(this, { data, origin, unit, geographic, spots, ends, columns });
    this.count = { links: bends.length, nodes: spots.length / 2 };
    for (const node of unplaced) spots[2 * node] = spots[2 * node + 1] = NaN;
    this.start = new Int32Array(bends.length + 1);
    this.x = new Float64Array(ends.length + steps.length / 2);
    this.y = new Float64Array(this.x.length);
    let at = 0, step = 0;
    const add = (x, y) => {
      this.x[at] = x;
      this.y[at++] = y;
    };
    bends.forEach((count, link) => {
      add(...this.spot(ends[2 * link]));
      while (count--) add(this.x[at - 1] + steps[step++], this.y[at - 1] + steps[step++]);
      add(...this.spot(ends[2 * link + 1]));
      this.start[link + 1] = at;
    });
  }

  // Two corners of the box around all links, or none if no link has a place.
  get corners() {
    const extreme = (pick, none) => [this.x, this.y].map((axis) => axis.reduce((a, b) => (Number.isNaN(b) ? a : pick(a, b)), none));
    return [extreme(Math.min, Infinity), extreme(Math.max, -Infinity)].filter(([x]) => Number.isFinite(x));
  }

  spot(node) {
    return [this.spots[2 * node], this.spots[2 * node + 1]];
  }

  points({ kind, index }) {
    const points = kind === "nodes" ? [this.spot(index)] : [];
    if (kind === "links") {
      for (let at = this.start[index]; at < this.start[index + 1]; at++) points.push([this.x[at], this.y[at]]);
    }
    return points.filter(([x]) => !Number.isNaN(x));
  }

  // Take on an answer. `place` is each removed thing's row in it, and -1 for one that stays.
  show(answer) {
    this.answer = answer;
    this.place = new Int32Array(this.count[this.data.remove]).fill(-1);
    answer.removed.forEach((index, row) => (this.place[index] = row));
  }

  // The piece that a link is in, or -1 if the link is gone.
  linkPart(link) {
    const { parts } = this.answer;
    const gone = this.data.remove === "links" ? this.place[link] >= 0 : parts[this.ends[2 * link + 1]] < 0;
    return gone ? -1 : parts[this.ends[2 * link]];
  }

  cell(kind, role, index) {
    return this.columns.find((column) => column.of === kind && column.role === role)?.cells[index] ?? "";
  }

  // What a thing is called, and what tells it from others of that name.
  titles({ kind, index }) {
    const name = this.cell(kind, "name", index), id = this.cell(kind, "id", index);
    const spelled = (noun) => (/^\d+$/.test(id) ? `${noun} ${id}` : id);
    if (kind === "nodes") return name ? [name, `node ${id}`] : [spelled("Node"), ""];
    const end = (node) => this.cell("nodes", "name", node) || this.cell("nodes", "id", node);
    const between = `${end(this.ends[2 * index])} – ${end(this.ends[2 * index + 1])}`;
    return name ? [name, id ? `${id}: ${between}` : between] : id ? [spelled("Link"), between] : [between, ""];
  }

  size(amount) {
    return this.data.weighted ? `weight ${number(amount)}` : `${number(amount)} node${amount === 1 ? "" : "s"}`;
  }

  status({ kind, index }) {
    const { parts, sizes, spared } = this.answer;
    const row = kind === this.data.remove ? this.place[index] : -1;
    if (row >= 0) return `Removed. LCC if it alone were spared: ${number(spared[row])}`;
    const part = kind === "nodes" ? parts[index] : this.linkPart(index);
    return part < 0 ? "Goes with a removed node" : `In a piece of ${this.size(sizes[part])}`;
  }

  card(thing, most = Infinity) {
    const [title, detail] = this.titles(thing);
    const cells = this.columns
      .filter(({ of, role, cells }) => of === thing.kind && role === "column" && cells[thing.index])
      .map(({ name, cells }) => [element("dt", {}, name), element("dd", {}, cells[thing.index])]);
    return element("div", { className: "card" },
      element("strong", {}, title), element("small", {}, detail),
      element("p", {}, this.status(thing)), element("dl", {}, ...cells.slice(0, most).flat()),
      element("small", {}, cells.length > most ? `Click for ${cells.length - most} more` : ""));
  }
}
