// Wiring the parts together.

const MOST_HIGHLIGHTS = 2000; // A search that finds more would only paint the map yellow.

const say = (id, text) => (byId(id).textContent = text);

// A notebook may load its outputs while they are hidden, and a map needs a size.
const laidOut = () => new Promise((done) => new ResizeObserver(() => byId("map").offsetWidth && done()).observe(byId("map")));

async function openPage() {
  const data = JSON.parse(byId("data").textContent);
  say("notes", data.notes.join(" "));
  const network = await Network.load(data);
  await laidOut();
  const chart = new Chart(data, showAnswer);
  const table = new Table((thing) => {
    select(thing);
    visit([thing]);
  });
  const header = document.querySelector("header");
  let map, found;

  function select(thing) {
    byId("pinned").hidden = !thing;
    byId("card").replaceChildren(thing ? network.card(thing) : "");
    table.mark(thing);
    map.select(thing);
    map.draw();
  }

  function visit(things) {
    map.visit(things.flatMap((thing) => network.points(thing)));
    byId("stage").scrollIntoView({ block: "nearest" });
  }

  function showLists(title) {
    const text = byId("filter").value.trim();
    found = text ? network.search(text) : null;
    table.show(lists(network, found), title);
    map ??= new NetworkMap(network, select); // Made late, as the text around it decides its size.
    map.focus.found = found?.length <= MOST_HIGHLIGHTS ? found : [];
    select(null);
  }

  const showKey = () => byId("legend").replaceChildren(...keyItems(network, screenTheme()));

  async function showAnswer() {
    const { stop, line } = chart;
    document.body.setAttribute("aria-busy", "true");
    const answer = await unpack(stop.answer);
    if (stop !== chart.stop) return; // The slider has moved on.
    network.show(answer);
    say("shown", line.name);
    say("headline", answer.headline);
    say("guarantee", answer.remarks);
    say("facts", answer.facts);
    byId("figures").replaceChildren(...answer.figures.map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value))));
    header.style.minHeight = `${header.offsetHeight}px`; // It must not shrink again, and move the slider under the pointer.
    showKey();
    showLists();
    document.body.setAttribute("aria-busy", "false");
  }

  chart.draw();
  await showAnswer();
  byId("filter").oninput = () => showLists("Found");
  byId("filter").onkeydown = ({ key }) => {
    if (key !== "Enter" || !found) return;
    select(found.length === 1 ? found[0] : null);
    visit(found);
  };
  addEventListener("resize", () => (header.style.minHeight = ""));
  byId("whole").onclick = () => map.fit(map.whole);
  byId("unpin").onclick = () => select(null);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  for (const setting of Object.values(SETTINGS)) {
    setting.onchange = () => {
      showKey();
      map.draw();
    };
  }

  // The mark at the start tells a spreadsheet that the file is UTF-8.
  const rows = () => csv(table.list, table.things);
  byId("csv").onclick = () => download(new Blob(["\uFEFF", rows().join("\r\n"), "\r\n"], { type: "text/csv" }), network, `${table.list.title.toLowerCase()}.csv`);
  byId("copy").onclick = () => copy(rows()).then(() => say("listed", `Copied ${number(table.things.length)} as CSV`), () => say("listed", "The browser refused to copy"));
  byId("picture").onclick = async () => download(await picture(map), network, "map.png");
  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => byId("paper").replaceChildren(...paper(map, chart, table.lists)));
  addEventListener("afterprint", () => byId("paper").replaceChildren());

  byId("base-switch").hidden = !network.geographic;
  byId("base").checked = false; // A browser may restore it on reload.
  byId("base").onchange = ({ target }) => map.baseMap(target.checked, (text) => say("base-note", text));
}

openPage().catch((error) => {
  say("notes", `The map cannot be shown (${error.message}). It needs the whole file, and a browser from 2023 or later.`);
  throw error;
});
