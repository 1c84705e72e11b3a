// The chart, with the slider along its axis and the menu of its lines.

const PLOT = { left: 44, right: 14, top: 20, bottom: 20 }; // Margins in pixels. page.css sets the slider between the same.
const LABEL_HEIGHT = 13;
const BEYOND = 1.15; // Where the end of a broken axis lies, as a multiple of the place of the break.

// A few round values from 0 to `most`, which are whole if `whole`.
function ticks(most, whole) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = Math.max([1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= most / 5), whole ? 1 : 0);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, at) => at * step);
}

class Chart {
  constructor({ lines, chart, words }, onChange) {
    Object.assign(this, { lines, words, ...chart, slider: byId("slider"), menu: byId("method") });
    const values = (axis) => lines.flatMap(({ points }) => points.map((point) => point[axis]));
    [this.end, this.top] = [0, 1].map((axis) => Math.max(...values(axis)) || 1);
    this.whole = [0, 1].map((axis) => values(axis).every(Number.isInteger));
    this.menu.append(...lines.map(({ name, stops }) => element("option", { disabled: !stops.length }, name)));
    this.menu.selectedIndex = chart.opening[0];
    this.menu.hidden = lines.length === 1;
    this.slider.max = this.place(this.end);
    this.at = this.nearest(this.place(chart.opening[1]));
    this.stop = this.line.stops[this.at];
    byId("curve").hidden = lines.length === 1 && lines[0].points.length === 1;
    byId("caption").textContent = chart.caption;

    const go = (at) => {
      const before = this.stop;
      this.at = clamp(at, 0, this.line.stops.length - 1);
      this.stop = this.line.stops[this.at];
      this.draw();
      if (this.stop !== before) onChange();
    };
    this.slider.oninput = () => go(this.nearest(this.slider.valueAsNumber));
    this.menu.onchange = () => go(this.nearest(this.place(this.stop.x)));
    byId("back").onclick = () => go(this.at - 1);
    byId("forward").onclick = () => go(this.at + 1);
    this.slider.onkeydown = (event) => {
      const step = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -10, PageUp: 10, Home: -Infinity, End: Infinity }[event.key];
      if (!step) return;
      event.preventDefault();
      go(this.at + step);
    };
    byId("chart").onclick = ({ clientX }) => {
      const { left, width } = byId("chart").getBoundingClientRect();
      go(this.nearest((this.slider.max * (clientX - left - PLOT.left)) / (width - PLOT.left - PLOT.right)));
    };
    new ResizeObserver(() => this.draw()).observe(byId("curve"));
  }

  get line() { return this.lines[this.menu.selectedIndex]; }

  // Where an x lies along the axis, and so along the slider.
  place(x) {
    return this.reach && x > this.reach ? BEYOND * this.reach : x;
  }

  nearest(place) {
    const gaps = this.line.stops.map(({ x }) => Math.abs(this.place(x) - place));
    return gaps.indexOf(Math.min(...gaps));
  }

  draw() {
    const { stop, slider } = this, { width, height } = byId("chart").getBoundingClientRect();
    slider.value = this.place(stop.x);
    byId("budget").value = stop.label;
    slider.setAttribute("aria-valuetext", `${stop.label}, ${this.words.short} ${number(stop.y)}`);
    if (width) this.plot(byId("chart"), width, height);
  }

  plot(svg, width, height) {
    const right = width - PLOT.right, bottom = height - PLOT.bottom;
    const px = (x) => PLOT.left + ((right - PLOT.left) * this.place(x)) / this.place(this.end);
    const py = (y) => bottom - ((bottom - PLOT.top) * y) / this.top;
    const add = (tag, attributes, text = "") => {
      const shape = svg.appendChild(L.SVG.create(tag));
      for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
      shape.textContent = text;
    };
    const brief = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format;
    svg.replaceChildren();
    add("text", { x: 0, y: 10 }, `${this.words.title} against ${this.axis}`);
    for (const tick of ticks(this.top, this.whole[1])) {
      add("line", { class: "rule", x1: PLOT.left, x2: right, y1: py(tick), y2: py(tick) });
      add("text", { x: PLOT.left - 8, y: py(tick) + 4, "text-anchor": "end" }, brief(tick));
    }
    for (const tick of ticks(this.reach ?? this.end, this.whole[0])) add("text", { class: "tick", x: px(tick), y: bottom + 16, "text-anchor": "middle" }, brief(tick));
    if (this.reach) add("text", { x: right, y: bottom + 16, "text-anchor": "middle" }, "… all");

    // The chosen line lies on top. Each name stands over its line's end, or as near as the names below it allow.
    const kind = (line) => (line === this.line ? "chosen" : "other");
    for (const line of [...this.lines.filter((line) => line !== this.line), this.line]) {
      add("polyline", { class: `line ${kind(line)}`, points: line.points.map(([x, y]) => `${px(x)},${py(y)}`).join(" ") });
    }
    if (this.line.stops.length <= 60) for (const { x, y } of this.line.stops) add("circle", { class: "stop", cx: px(x), cy: py(y), r: 2.5 });
    const ending = (line) => py(line.points.findLast(([x]) => x <= (this.reach ?? Infinity))[1]) - 9;
    const room = Math.floor((bottom - PLOT.top) / LABEL_HEIGHT), others = this.lines.filter((line) => line !== this.line);
    const named = [this.line, ...others].slice(0, room).sort((a, b) => ending(b) - ending(a));
    let y = Infinity;
    named.forEach((line, at) => {
      y = Math.max(Math.min(ending(line), y - LABEL_HEIGHT), PLOT.top + 3 + LABEL_HEIGHT * (named.length - 1 - at));
      add("text", { class: `label ${kind(line)}`, x: right - 4, y, "text-anchor": "end" }, line.name);
    });
    add("circle", { class: "now", cx: px(this.stop.x), cy: py(this.stop.y), r: 5.5 });
  }
}
