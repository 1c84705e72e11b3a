// The map. Leaflet pans, zooms and shows tooltips. The network is one canvas, as a layer for each link would be too slow.

const REACH = 7; // Pixels within which the pointer finds something.
const BATCH = 400; // Lines to a stroke: a browser takes far longer over one long path.
const HOVER_COLUMNS = 12; // A click shows the rest.
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

// Positions are the pixels of Web Mercator's one tile at zoom 0. Unlike latitudes, they go on beyond the world's edge.
const WORLD = L.extend({}, L.CRS.Simple, {
  transformation: new L.Transformation(1, 0, 1, 0),
  wrapLng: [0, 256],
  distance: (...ends) => L.CRS.Earth.distance(...ends.map(({ lng, lat }) => L.CRS.EPSG3857.pointToLatLng(L.point(lng, lat), 0))),
});

class NetworkMap {
  constructor(network, onPick) {
    this.network = network;
    this.map = L.map("map", { crs: WORLD, zoomSnap: 0, zoomDelta: 1, wheelPxPerZoomLevel: 80, maxZoom: 24, attributionControl: false });
    this.whole = this.bounds([...this.nodeSpots(() => true), ...network.corners]);
    this.fit(this.whole);
    this.map.setMinZoom(Math.max(0, this.map.getZoom() - 3));
    this.canvas = element("canvas", { id: "drawing" });
    this.overlay = L.svgOverlay(this.canvas, this.whole).addTo(this.map);
    this.mark = L.layerGroup().addTo(this.map);
    this.tooltip = L.tooltip({ opacity: 1, offset: [10, 0] });
    this.map.on({
      moveend: () => this.draw(),
      "mouseout movestart": () => this.tooltip.remove(),
      mousemove: (event) => this.hover(event),
      click: (event) => onPick(this.find(event.latlng)),
    });
    new ResizeObserver(() => byId("map").offsetWidth && this.map.invalidateSize()).observe(byId("map"));
    if (document.body.classList.contains("brief")) {
      // In a notebook, the wheel scrolls the notebook until the map is clicked.
      const wheel = this.map.scrollWheelZoom.disable();
      this.map.on({ focus: () => wheel.enable(), blur: () => wheel.disable() });
    }
    if (network.geographic) L.control.scale({ imperial: false, position: "bottomright" }).addTo(this.map);
  }

  latLng([x, y]) {
    const { origin, unit } = this.network;
    return this.map.unproject([origin[0] + x * unit, origin[1] + y * unit], 0);
  }

  grid(latLng) {
    const { origin, unit } = this.network;
    return this.map.project(latLng, 0).subtract(origin).divideBy(unit);
  }

  // Pixels to a step of the grid.
  get scale() {
    return this.network.unit * 2 ** this.map.getZoom();
  }

  nodeSpots(chosen) {
    const spots = [];
    for (let node = 0; node < this.network.count.nodes; node++) if (chosen(node)) spots.push(this.network.spot(node));
    return spots.filter(([x]) => !Number.isNaN(x));
  }

  bounds(points) {
    const { min, max } = L.bounds(points.length ? points : [[0, 0]]);
    return L.latLngBounds(this.latLng([min.x, min.y]), this.latLng([max.x, max.y]));
  }

  // In a narrow map, keep clear of the pinned card.
  fit(bounds, padding = 28, maxZoom = undefined) {
    const covered = this.map.getSize().x < 720 ? byId("pinned").offsetHeight : 0;
    const margins = { paddingTopLeft: [padding, padding], paddingBottomRight: [padding, padding + covered] };
    this.map.fitBounds(bounds, { ...margins, maxZoom, animate: false });
  }

  // Zoom to some points, but not so far that their surroundings are lost.
  visit(points) {
    const closer = clamp(Math.log2(this.network.count.nodes / 16) / 2, 1, 8);
    if (points.length) this.fit(this.bounds(points), 48, this.map.getBoundsZoom(this.whole) + closer);
  }

  // Mark a thing, or with none, clear the mark.
  select(thing) {
    this.mark.clearLayers();
    this.tooltip.remove();
    const course = thing ? this.network.points(thing).map((point) => this.latLng(point)) : [];
    const style = { color: "#FFD400", opacity: 0.8, interactive: false, className: "mark" };
    if (course.length > 1) this.mark.addLayer(L.polyline(course, { ...style, weight: 20 }));
    else if (course.length) this.mark.addLayer(L.circleMarker(course[0], { ...style, radius: 12, weight: 10 }));
  }

  hover({ latlng, originalEvent }) {
    const thing = originalEvent.buttons || originalEvent.target.closest(".leaflet-control") ? null : this.find(latlng);
    byId("map").classList.toggle("pointing", Boolean(thing));
    if (!thing) return void this.tooltip.remove();
    this.tooltip.setLatLng(latlng).setContent(this.network.card(thing, HOVER_COLUMNS)).addTo(this.map);
    const card = this.tooltip.getElement(), frame = byId("map").getBoundingClientRect();
    card.style.translate = "";
    const { top, bottom, left, right } = card.getBoundingClientRect();
    const inside = (low, high) => Math.max(low + 4, 0) || Math.min(high - 4, 0);
    card.style.translate = `${inside(frame.left - left, frame.right - right)}px ${inside(frame.top - top, frame.bottom - bottom)}px`;
  }

  // The thing nearest to a place. What is removed lies on top, and a node lies on its links.
  find(latLng) {
    const { network, scale } = this, { x, y, start, spots, place } = network;
    const at = this.grid(latLng), reach = REACH / scale;
    let best = null, least = Infinity;
    const offer = (kind, index, distance) => {
      const lead = kind === network.data.remove && place[index] >= 0 ? REACH : kind === "nodes" ? REACH / 3 : 0;
      if (distance <= reach && distance * scale - lead < least) [best, least] = [{ kind, index }, distance * scale - lead];
    };
    for (let node = 0; node < network.count.nodes; node++) {
      const across = spots[2 * node] - at.x;
      if (Math.abs(across) <= reach) offer("nodes", node, Math.hypot(across, spots[2 * node + 1] - at.y));
    }
    for (let link = 0; link < network.count.links; link++) {
      for (let p = start[link] + 1; p < start[link + 1]; p++) {
        if (Math.min(x[p - 1], x[p]) > at.x + reach || Math.max(x[p - 1], x[p]) < at.x - reach) continue;
        offer("links", link, L.LineUtil.pointToSegmentDistance(at, L.point(x[p - 1], y[p - 1]), L.point(x[p], y[p])));
      }
    }
    return best;
  }

  draw() {
    const { network, canvas, scale } = this, { answer, data, x, y, start, spots } = network;
    const size = this.map.getSize(), margin = size.multiplyBy(0.15).round(), full = size.add(margin).add(margin);
    const corners = [margin.multiplyBy(-1), size.add(margin)].map((point) => this.map.containerPointToLatLng(point));
    const corner = this.grid(corners[0]), pen = canvas.getContext("2d");
    this.overlay.setBounds(L.latLngBounds(corners));
    [canvas.width, canvas.height] = [full.x * devicePixelRatio, full.y * devicePixelRatio];
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.lineCap = pen.lineJoin = "round";
    const px = (value) => (value - corner.x) * scale, py = (value) => (value - corner.y) * scale;
    const side = (a, b) => (px(a) < 0) | ((px(a) > full.x) << 1) | ((py(b) < 0) << 2) | ((py(b) > full.y) << 3);

    // Sort what is in view by colour. The last group is what is gone.
    const links = [...data.colours, "gone"].map(() => []), nodes = links.map(() => []);
    const group = (groups, part) => groups.at(part < 0 ? -1 : answer.colours[part]);
    const linked = new Uint8Array(network.count.nodes);
    for (let link = 0; link < network.count.links; link++) {
      let outside = 15;
      for (let p = start[link]; p < start[link + 1] && outside; p++) outside &= side(x[p], y[p]);
      const part = network.linkPart(link);
      if (!outside) group(links, part).push(link);
      if (part >= 0) linked[network.ends[2 * link]] = linked[network.ends[2 * link + 1]] = 1;
    }
    for (let node = 0; node < network.count.nodes; node++) {
      if (!side(spots[2 * node], spots[2 * node + 1])) group(nodes, answer.parts[node]).push(node);
    }

    const batches = (items, trace, finish) => {
      for (let first = 0; first < items.length; first += BATCH) {
        pen.beginPath();
        items.slice(first, first + BATCH).forEach(trace);
        finish();
      }
    };
    const lines = (items, strokeStyle, lineWidth) => {
      Object.assign(pen, { strokeStyle, lineWidth });
      batches(items, (link) => {
        pen.moveTo(px(x[start[link]]), py(y[start[link]]));
        for (let p = start[link] + 1; p < start[link + 1]; p++) pen.lineTo(px(x[p]), py(y[p]));
      }, () => pen.stroke());
    };
    const dots = (points, fillStyle, radius) => {
      pen.fillStyle = fillStyle;
      batches(points, ([a, b]) => {
        pen.moveTo(px(a) + radius, py(b));
        pen.arc(px(a), py(b), radius, 0, 2 * Math.PI);
      }, () => pen.fill());
    };

    // Lines and dots thin out as more is in view.
    const spacing = (count) => Math.sqrt((size.x * size.y) / Math.max(count, 1));
    const seen = (groups) => groups.reduce((sum, items) => sum + items.length, 0);
    const room = spacing(Math.max(seen(links), seen(nodes))), width = clamp(0.09 * room, 0.8, 3);
    const [goneLinks, goneNodes] = [links.pop(), nodes.pop()], spot = (node) => network.spot(node);
    if (data.remove === "nodes") lines(goneLinks, "#B4B9C0", 0.7 * width);
    data.colours.forEach((colour, at) => {
      lines(links[at], colour, width);
      dots(nodes[at].filter((node) => room > 14 || !linked[node]).map(spot), colour, 1.05 * width);
    });
    let marks = goneNodes.map(spot);
    if (data.remove === "links") {
      const bold = Math.min(width + 1.6, Math.max(0.1 * spacing(goneLinks.length), 0.6));
      if (bold > 2) lines(goneLinks, "#FFFFFF", bold + 2.5);
      lines(goneLinks, "#000000", bold);
      // A link too short to notice gets a dot.
      const short = goneLinks.map((link) => L.bounds(network.points({ kind: "links", index: link })));
      marks = short.filter((box) => box.isValid() && box.min.distanceTo(box.max) * scale < 9).map((box) => box.getCenter()).map((at) => [at.x, at.y]);
    }
    const radius = clamp(0.055 * spacing(goneNodes.length || goneLinks.length), 0.5, data.remove === "nodes" ? 6 : 4);
    if (radius > 2) dots(marks, "#FFFFFF", radius + 1.3);
    dots(marks, "#000000", radius);
  }

  // The only code that can make a request.
  baseMap(on, onError) {
    const { tiles } = this.network.data, host = tiles.split("/")[2];
    if (!this.base) {
      const credit = host.endsWith(".openstreetmap.org") ? '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors' : host;
      L.control.attribution({ prefix: false }).addTo(this.map);
      const reach = { bounds: [[0, 0], [256, 256]], maxNativeZoom: 19, maxZoom: 24 };
      this.base = L.tileLayer(tiles, { ...reach, opacity: 0.6, attribution: credit, referrerPolicy: "origin" });
      this.base.once("tileerror", () => onError(host));
    }
    this.map[on ? "addLayer" : "removeLayer"](this.base);
  }
}
