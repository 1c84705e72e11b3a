// The lists on screen: a tab for each, and one sortable table.

const PAGE_ROWS = 100;

const cellOf = ({ cell, value }, thing) => cell?.(thing) ?? [number(value(thing))];
const classOf = (column) => ({ className: column.named ? "name" : "" });
const counted = (shown, { count }) => (count ? `${number(shown)} of ${number(count)} listed` : "Nothing to list");

class Table {
  constructor(onPick) {
    Object.assign(this, { onPick, body: byId("list").tBodies[0], orders: {} });
    byId("more").onclick = () => this.extend()?.querySelector("button").focus();
    this.body.onkeydown = (event) => {
      const row = event.target.closest("tr");
      const next = event.key === "ArrowDown" ? (row.nextSibling ?? this.extend()) : event.key === "ArrowUp" && row.previousSibling;
      if (!next) return;
      event.preventDefault();
      next.click();
    };
  }

  // Take on new lists, and open the one with this title, or else the first.
  show(lists, title = this.list?.title) {
    this.lists = lists;
    byId("tabs").replaceChildren(...lists.map((list) =>
      element("button", { type: "button", onclick: () => this.open(list) }, `${list.title} `, element("small", {}, number(list.count)))));
    this.open(lists.find((list) => list.title === title) ?? lists[0]);
  }

  open(list) {
    this.list = list;
    this.lists.forEach((other, at) => byId("tabs").children[at].setAttribute("aria-pressed", other === list));
    byId("hint").title = byId("hint").textContent = list.hint;
    byId("list").tHead.rows[0].replaceChildren(...list.columns.map((column, at) => {
      const onclick = () => {
        const [before, way] = this.orders[list.title] ?? [];
        this.orders[list.title] = [at, before === at ? -way : column.named || column.title === "Piece" || !at ? 1 : -1];
        this.sort();
      };
      return element("th", { scope: "col", ...classOf(column) }, element("button", { type: "button", onclick }, column.title));
    }));
    this.sort();
  }

  // Until a heading is clicked, a list keeps its own order.
  sort() {
    const { things, columns, title } = this.list, [by, way] = this.orders[title] ?? [];
    [...byId("list").tHead.rows[0].cells].forEach((head, at) => head.setAttribute("aria-sort", at !== by ? "none" : way > 0 ? "ascending" : "descending"));
    this.things = things;
    if (way) {
      const compare = columns[by].named ? new Intl.Collator(undefined, { numeric: true }).compare : (a, b) => a - b;
      this.things = things.map((thing) => [columns[by].value(thing), thing]).sort(([a], [b]) => way * compare(a, b)).map(([, thing]) => thing);
    }
    this.body.replaceChildren();
    byId("scroller").scrollTop = 0;
    this.extend();
  }

  // Add the next page of rows, and return the first of them.
  extend() {
    const before = this.body.rows.length;
    const rows = this.things.slice(before, before + PAGE_ROWS).map((thing) => this.row(thing));
    this.body.append(...rows);
    // Tab stops at one row, and the arrow keys do the rest.
    if (!before && rows.length) rows[0].querySelector("button").tabIndex = 0;
    byId("listed").textContent = counted(this.body.rows.length, this.list);
    byId("more").hidden = this.body.rows.length === this.things.length;
    return rows[0];
  }

  row(thing) {
    const button = element("button", { type: "button", tabIndex: -1 });
    const cells = this.list.columns.map((column) => {
      if (column.named) button.append(...cellOf(column, thing));
      return element("td", classOf(column), ...(column.named ? [button] : cellOf(column, thing)));
    });
    const onclick = () => {
      this.onPick(thing);
      button.focus({ preventScroll: true });
    };
    return element("tr", { thing, onclick }, ...cells);
  }

  mark(thing) {
    const chosen = [...this.body.rows].find((row) => row.thing.kind === thing?.kind && row.thing.index === thing.index);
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
