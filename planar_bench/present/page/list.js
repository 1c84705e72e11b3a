// The sortable list of what is removed, and the list of the largest pieces.

const PAGE_ROWS = 100;

class RemovedList {
  constructor(network, onPick) {
    Object.assign(this, { network, onPick, body: byId("list").tBodies[0] });
    const { compare } = new Intl.Collator(undefined, { numeric: true });
    const byValue = (name) => (a, b) => network.answer[name][a.row] - network.answer[name][b.row];
    this.columns = [
      { title: "#", order: (a, b) => a.row - b.row, way: 1 },
      { title: "Name", order: (a, b) => compare(a.titles[0], b.titles[0]), way: 1 },
      ...(network.data.priced ? [{ title: "Cost", order: byValue("costs"), way: -1 }] : []),
      { title: "LCC if spared", order: byValue("spared"), way: -1 },
    ];
    for (const column of this.columns) {
      const onclick = () => this.sort(column, column === this.column ? -this.way : column.way);
      column.head = element("th", { scope: "col" }, element("button", { type: "button", onclick }, column.title));
      byId("list").tHead.rows[0].append(column.head);
    }
    [this.column, this.way] = [this.columns.at(-1), -1];
    byId("filter").oninput = () => this.sort(this.column, this.way);
    byId("more").onclick = () => this.extend()?.querySelector("button").focus();
    this.body.onkeydown = (event) => {
      const row = event.target.closest("tr");
      const next = event.key === "ArrowDown" ? (row.nextSibling ?? this.extend()) : event.key === "ArrowUp" && row.previousSibling;
      if (!next) return;
      event.preventDefault();
      next.click();
    };
  }

  show() {
    const { answer, data } = this.network;
    this.items = answer.removed.map((index, row) => ({ kind: data.remove, index, row }));
    for (const item of this.items) item.titles = this.network.titles(item);
    this.sort(this.column, this.way);
  }

  sort(column, way) {
    this.column.head.removeAttribute("aria-sort");
    column.head.setAttribute("aria-sort", way > 0 ? "ascending" : "descending");
    const wanted = byId("filter").value.trim().toLowerCase();
    const found = this.items.filter(({ titles }) => titles.join(" ").toLowerCase().includes(wanted));
    Object.assign(this, { column, way, found: found.sort((a, b) => way * column.order(a, b)) });
    this.body.replaceChildren();
    byId("scroller").scrollTop = 0;
    this.extend();
  }

  // Add the next page of rows, and return the first of them.
  extend() {
    const before = this.body.rows.length, { count } = this.network.answer;
    const rows = this.found.slice(before, before + PAGE_ROWS).map((item) => this.row(item));
    this.body.append(...rows);
    // Tab stops at one row, and the arrow keys do the rest.
    if (!before && rows.length) rows[0].querySelector("button").tabIndex = 0;
    const shown = this.body.rows.length;
    byId("listed").textContent = count ? `${number(shown)} of ${number(count)} listed` : "Nothing is removed.";
    byId("more").hidden = shown === this.found.length;
    return rows[0];
  }

  row(item) {
    const { answer, data } = this.network, [title, detail] = item.titles;
    const button = element("button", { type: "button", tabIndex: -1 }, element("bdi", {}, title), element("small", {}, detail));
    const cells = [number(item.row + 1), button, ...(data.priced ? [number(answer.costs[item.row])] : []), number(answer.spared[item.row])];
    const onclick = () => {
      this.onPick(item);
      button.focus({ preventScroll: true });
    };
    return element("tr", { item, onclick }, ...cells.map((cell) => element("td", {}, cell)));
  }

  mark(thing) {
    const chosen = [...this.body.rows].find(({ item }) => item.kind === thing?.kind && item.index === thing.index);
    for (const row of this.body.rows) {
      row.classList.toggle("chosen", row === chosen);
      if (chosen) row.querySelector("button").tabIndex = row === chosen ? 0 : -1;
    }
    if (!chosen) return;
    // Scroll the list alone: in a narrow window, scrolling the page would take the map out of sight.
    const box = chosen.getBoundingClientRect(), frame = byId("scroller").getBoundingClientRect();
    const head = byId("list").tHead.offsetHeight;
    byId("scroller").scrollTop += Math.min(box.top - frame.top - head, 0) || Math.max(box.bottom - frame.bottom, 0);
  }
}

function showPieces(network, onPick) {
  const { answer, data } = network;
  byId("pieces").replaceChildren(...answer.pieces.map(([size, share, landmark, part]) => {
    const swatch = element("i");
    swatch.style.background = data.colours[answer.colours[part]];
    return element("button", { type: "button", onclick: () => onPick(part) }, swatch,
      element("bdi", {}, `with ${landmark}`), element("span", {}, network.size(size)), element("small", {}, `${(100 * share).toFixed(1)}%`));
  }));
}
