// Unpacking what payload.py stored, and describing a link or node. The user's text is only ever set as text.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const capital = (text) => text[0].toUpperCase() + text.slice(1);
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

// Text as the search compares it: without case or accents, and with any run of spaces and dashes as one space.
const PLAIN_LETTERS = { ß: "ss", æ: "ae", œ: "oe", ø: "o", ł: "l", đ: "d", ı: "i", ς: "σ", "’": "'" };
const folded = (text) => text.normalize("NFKD").toLowerCase().replace(/\p{M}/gu, "")
  .replace(/[ßæœøłđıς’]/g, (letter) => PLAIN_LETTERS[letter]).replace(/[\s\p{Pd}−]+/gu, " ").trim();

// Why a link or node cannot be removed: the input says so, or it was chosen to be strengthened.
const GUARDS = ["", "protected", "hardened"];

// A thing is { kind: "links", "nodes" or "pieces", index }. A part is the index of a piece, or -1 for what is gone.
class Network {
  static async load(data) {
    const columns = data.columns.map(async (column) => ({ ...column, cells: await unpack(column.cells) }));
    return new Network(data, await unpack(data.network), await Promise.all(columns));
  }

  // Link e runs through the points start[e] to start[e + 1] of x and y. Those of a node without a place are NaN.
  constructor(data, { origin, unit, geographic, spots, unplaced, ends, bends, steps, marked, hazard }, columns) {
    Object.assign(this, { data, origin, unit, geographic, spots, ends, marked, hazard, columns });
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

  // The places of the nodes that pass a test.
  spotsOf(chosen) {
    const spots = [];
    for (let node = 0; node < this.count.nodes; node++) if (chosen(node)) spots.push(this.spot(node));
    return spots.filter(([x]) => !Number.isNaN(x));
  }

  points({ kind, index }) {
    if (kind === "pieces") return this.spotsOf((node) => this.answer.parts[node] === index);
    const points = kind === "nodes" ? [this.spot(index)] : [];
    if (kind === "links") {
      for (let at = this.start[index]; at < this.start[index + 1]; at++) points.push([this.x[at], this.y[at]]);
    }
    return points.filter(([x]) => !Number.isNaN(x));
  }

  // Take on an answer. For each kind, `row` has a thing's row among the removed, or -1, and `guarded` an index into GUARDS.
  show(answer) {
    const forEach = (make) => ({ links: make(this.count.links), nodes: make(this.count.nodes) });
    Object.assign(this, { answer, row: forEach((count) => new Int32Array(count).fill(-1)), guarded: forEach((count) => new Uint8Array(count)) });
    answer.removed.rows.forEach((index, row) => (this.row[this.data.remove][index] = row));
    for (const index of answer.protected) this.guarded[this.data.remove][index] = 1;
    for (const index of answer.hardened?.rows ?? []) this.guarded[this.data.remove][index] = 2;
    this.firstNode = [];
    answer.parts.forEach((part, node) => part < 0 || (this.firstNode[part] ??= node));
  }

  endsOf(link) {
    return [this.ends[2 * link], this.ends[2 * link + 1]];
  }

  linkPart(link) {
    const { parts } = this.answer, part = parts[this.ends[2 * link]];
    return this.row.links[link] < 0 && part === parts[this.ends[2 * link + 1]] ? part : -1;
  }

  part({ kind, index }) {
    return kind === "pieces" ? index : kind === "nodes" ? this.answer.parts[index] : this.linkPart(index);
  }

  cell(kind, role, index) {
    return this.columns.find((column) => column.of === kind && column.role === role)?.cells[index] ?? "";
  }

  // What a thing is called, and what tells it from others of that name.
  titles({ kind, index }) {
    if (kind === "pieces") {
      const { numbers, landmarks } = this.answer.pieces;
      const landmark = landmarks[index] || this.titles({ kind: "nodes", index: this.firstNode[index] })[0].replace(/^Node /, "node ");
      return [`Piece ${numbers[index]}`, `with ${landmark}`];
    }
    const name = this.cell(kind, "name", index), id = this.cell(kind, "id", index);
    const spelled = (noun) => (/^\d+$/.test(id) ? `${noun} ${id}` : id);
    if (kind === "nodes") return name ? [name, `node ${id}`] : [spelled("Node"), ""];
    const between = this.endsOf(index).map((node) => this.cell("nodes", "name", node) || this.cell("nodes", "id", node)).join(" – ");
    return name ? [name, id ? `${id}: ${between}` : between] : id ? [spelled("Link"), between] : [between, ""];
  }

  // What is true of a piece beside its size.
  remarks(part) {
    const { colours, untouched } = this.answer.pieces;
    return [this.data.words.states[colours[part]], untouched[part] && "already separate"].filter(Boolean);
  }

  status(thing) {
    const { kind, index } = thing, { pieces, removed, parts } = this.answer, { weight, words } = this.data;
    const part = this.part(thing), row = this.row[kind]?.[index];
    if (row >= 0) {
      const sides = kind === "links" ? [...new Set(this.endsOf(index).map((node) => pieces.numbers[parts[node]]))].sort((a, b) => a - b) : [];
      const where = ["", ` inside piece ${sides[0]}`, ` between pieces ${sides.join(" and ")}`][sides.length];
      return `Removed${where}. ${removed.value.title}: ${number(removed.value.values[row])}`;
    }
    if (part < 0) return "Goes with a removed node";
    const size = pieces.sizes[part], figures = Object.entries(pieces.figures).map(([name, values]) => `${name} ${number(values[part])}`);
    const facts = [weight ? `${weight} ${number(size)}` : `${number(size)} node${size === 1 ? "" : "s"}`, ...figures, ...this.remarks(part)].join(", ");
    if (kind === "pieces") return capital(facts);
    const roles = [GUARDS[this.guarded[kind][index]], kind === "nodes" && this.marked.includes(index) && words.marked];
    return [...roles.filter(Boolean).map(capital), `In piece ${pieces.numbers[part]}: ${facts}`].join(". ");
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

  // The links and nodes with this text in their name or id. A link also goes by its ends, either way round.
  // What is removed comes first, and then what has just that name or id.
  search(text) {
    const words = folded(text), groups = [[], [], [], []];
    const [, noun, wanted] = /^(?:(link|node) (?=\d+$))?(.*)/.exec(words); // "Link 12", as the lists spell an id.
    if (wanted) this.terms ??= this.searchTerms();
    for (const [kind, terms] of Object.entries(wanted ? this.terms : {})) {
      terms.forEach((term, index) => {
        const exact = term.includes(`\n${words}\n`) || (kind === `${noun}s` && term.includes(`\n${wanted}\n`));
        if (exact || term.includes(words)) groups[2 * (this.row[kind][index] < 0) + !exact].push({ kind, index });
      });
    }
    return groups.flat();
  }

  searchTerms() {
    const column = (kind, role) => Array.from({ length: this.count[kind] }, (_, index) => folded(this.cell(kind, role, index)));
    const [linkNames, linkIds, nodeNames, nodeIds] = ["links", "nodes"].flatMap((kind) => [column(kind, "name"), column(kind, "id")]);
    const links = linkNames.map((name, link) => {
      // A junction may be named after its streets, and a street must not be found by the name of one that it meets.
      const ends = this.endsOf(link), pairs = (name ? [nodeIds] : [nodeIds, nodeNames]).map((names) => ends.map((node) => names[node]));
      return `\n${name}\n${linkIds[link]}\n${pairs.map(([a, b]) => `${a} ${b}\n${b} ${a}\n`).join("")}`;
    });
    return { links, nodes: nodeNames.map((name, node) => `\n${name}\n${nodeIds[node]}\n`) };
  }
}
