// The chart of LCC against budget, with the slider and the choice of method.

const PLOT = { left: 48, right: 368, top: 18, bottom: 128 }; // In the units of the chart's viewBox.

// A few round values from 0 to `most`.
function ticks(most) {
  const power = 10 ** Math.floor(Math.log10(most / 5));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= most / 5);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, at) => at * step);
}

class Curve {
  constructor(lines, onChange) {
    Object.assign(this, { lines, slider: byId("slider"), method: byId("method") });
    this.slider.max = lines[0].stops.length - 1;
    this.slider.value = this.slider.max;
    this.method.append(...lines.map(({ method }) => element("option", {}, method)));
    this.method.hidden = lines.length === 1;
    byId("curve").hidden = lines.length === 1 && lines[0].points.length === 1;
    byId("pieces-box").open = byId("curve").hidden;
    this.slider.oninput = this.method.onchange = onChange;
    const most = (axis) => Math.max(...lines.flatMap(({ points }) => points.map((point) => point[axis]))) || 1;
    [this.budget, this.lcc] = [most(0), most(1)];
    byId("chart").onclick = ({ clientX }) => {
      const { x } = new DOMPoint(clientX).matrixTransform(byId("chart").getScreenCTM().inverse());
      const gaps = this.line.stops.map(({ point }) => Math.abs(this.x(this.line.points[point][0]) - x));
      this.slider.value = gaps.indexOf(Math.min(...gaps));
      onChange();
    };
  }

  get line() { return this.lines[this.method.selectedIndex]; }
  get stop() { return this.line.stops[this.slider.value]; }
  x(budget) { return PLOT.left + ((PLOT.right - PLOT.left) * budget) / this.budget; }
  y(lcc) { return PLOT.bottom - ((PLOT.bottom - PLOT.top) * lcc) / this.lcc; }

  draw() {
    const chart = byId("chart"), [budget, lcc] = this.line.points[this.stop.point];
    const add = (tag, attributes, text = "") => {
      const shape = chart.appendChild(L.SVG.create(tag));
      for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
      shape.textContent = text;
    };
    const brief = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 }).format;
    chart.replaceChildren();
    add("text", { x: PLOT.left, y: 9 }, "Largest piece (LCC) against budget");
    for (const tick of ticks(this.lcc)) {
      add("line", { class: "rule", x1: PLOT.left, x2: PLOT.right, y1: this.y(tick), y2: this.y(tick) });
      add("text", { x: PLOT.left - 8, y: this.y(tick) + 4, "text-anchor": "end" }, brief(tick));
    }
    for (const tick of ticks(this.budget)) add("text", { x: this.x(tick), y: PLOT.bottom + 17, "text-anchor": "middle" }, brief(tick));
    for (const line of [...this.lines.filter((line) => line !== this.line), this.line]) {
      const points = line.points.map(([a, b]) => `${this.x(a)},${this.y(b)}`).join(" ");
      add("polyline", { class: line === this.line ? "line" : "line other", points });
      const [budget, lcc] = line.points.at(-1);
      if (line !== this.line) add("text", { x: this.x(budget), y: this.y(lcc) - 6, "text-anchor": "end" }, line.method);
    }
    for (const [a, b] of this.line.stops.map(({ point }) => this.line.points[point])) add("circle", { class: "stop", cx: this.x(a), cy: this.y(b), r: 2.5 });
    add("circle", { class: "now", cx: this.x(budget), cy: this.y(lcc), r: 5.5 });
    byId("budget").value = `${number(budget)}, LCC ${number(lcc)}`;
    this.slider.setAttribute("aria-valuetext", `budget ${byId("budget").value}`);
  }
}
