// Wiring the parts together.

const note = (text) => byId("notes").append(element("span", {}, `${text} `));

// A notebook may load its outputs while they are hidden, and a map needs a size.
const laidOut = () => new Promise((done) => new ResizeObserver(() => byId("map").offsetWidth && done()).observe(byId("map")));

async function openPage() {
  const data = JSON.parse(byId("data").textContent);
  data.notes.forEach(note);
  const network = await Network.load(data);
  await laidOut();
  const curve = new Curve(data.lines, showAnswer);
  const list = new RemovedList(network, (thing) => {
    select(thing);
    view.visit(network.points(thing));
    byId("stage").scrollIntoView({ block: "nearest" });
  });
  let view;

  function select(thing) {
    byId("pinned").hidden = !thing;
    byId("card").replaceChildren(thing ? network.card(thing) : "");
    view.select(thing);
    list.mark(thing);
  }

  function visitPiece(part) {
    select(null);
    view.visit(view.nodeSpots((node) => network.answer.parts[node] === part));
    byId("stage").scrollIntoView({ block: "nearest" });
  }

  async function showAnswer() {
    const { stop } = curve;
    curve.draw();
    document.body.setAttribute("aria-busy", "true");
    const answer = await unpack(stop.answer);
    if (stop !== curve.stop) return; // The slider has moved on.
    network.show(answer);
    byId("headline").textContent = answer.headline;
    byId("guarantee").textContent = answer.guarantee;
    byId("figures").replaceChildren(...answer.figures.map(([name, value]) =>
      element("div", {}, element("dt", {}, name), element("dd", {}, value))));
    showPieces(network, visitPiece);
    list.show();
    view ??= new NetworkMap(network, select); // Made last, as the text above it decides its size.
    select(null);
    view.draw();
    document.body.setAttribute("aria-busy", "false");
  }

  await showAnswer();
  byId("whole").onclick = () => view.fit(view.whole);
  byId("unpin").onclick = () => select(null);
  document.addEventListener("keydown", ({ key }) => key === "Escape" && select(null));
  byId("base-switch").hidden = !network.geographic;
  byId("base").checked = false; // A browser may restore it on reload.
  byId("base").onchange = ({ target }) => view.baseMap(target.checked, (host) =>
    note(`The base map did not load from ${host}. It needs a connection, and that server may refuse a page opened from a file.`));
}

openPage().catch((error) => {
  note(`The map cannot be shown (${error.message}). It needs the whole file, and a browser from 2023 or later.`);
  throw error;
});
