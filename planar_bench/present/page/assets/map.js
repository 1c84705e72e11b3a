// The map on screen. Leaflet pans, zooms and shows tooltips. The network is one canvas, as a layer for each link would be too slow.

const REACH = matchMedia("(pointer: coarse)").matches ? 16 : 7; // Pixels within which the pointer finds something.
const HOVER_COLUMNS = 12; // A click shows the rest.

// Positions are the pixels of Web Mercator's one tile at zoom 0. Unlike latitudes, they go on beyond the world's edge.
const WORLD = L.extend({}, L.CRS.Simple, {
  transformation: new L.Transformation(1, 0, 1, 0),
  wrapLng: [0, 256],
  distance: (...ends) => L.CRS.Earth.distance(...ends.map(({ lng, lat }) => L.CRS.EPSG3857.pointToLatLng(L.point(lng, lat), 0))),
});

class NetworkMap {
  constructor(network, onPick) {
    this.network = network;
    this.focus = { ...NO_FOCUS };
    this.map = L.map("map", { crs: WORLD, zoomSnap: 0, zoomDelta: 1, wheelPxPerZoomLevel: 80, maxZoom: 24, attributionControl: false, trackResize: false });
    this.extent = L.bounds([...network.spotsOf(() => true), ...network.corners]);
    this.whole = this.bounds([this.extent.min, this.extent.max]);
    this.fit(this.whole);
    this.map.setMinZoom(Math.max(0, this.map.getZoom() - 4));
    this.canvas = element("canvas", { id: "drawing" });
    this.overlay = L.svgOverlay(this.canvas, this.whole).addTo(this.map);
    this.mark = L.layerGroup().addTo(this.map);
    this.tooltip = L.tooltip({ opacity: 1, offset: [10, 0] });
    this.map.on({
      moveend: () => this.resizing || this.draw(),
      movestart: () => (this.fitted = null),
      "mouseout movestart": () => this.tooltip.remove(),
      mousemove: (event) => this.hover(event),
      click: (event) => onPick(this.find(event.latlng)),
    });
    new ResizeObserver(() => this.refit()).observe(byId("map"));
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

  bounds(points) {
    const { min, max } = L.bounds(points);
    return L.latLngBounds(this.latLng([min.x, min.y]), this.latLng([max.x, max.y]));
  }

  // In a narrow map, keep clear of the pinned card.
  fit(bounds, padding = 28, maxZoom = undefined) {
    const covered = this.map.getSize().x < 720 ? byId("pinned").offsetHeight : 0;
    const margins = { paddingTopLeft: [padding, padding], paddingBottomRight: [padding, padding + covered] };
    this.map.fitBounds(bounds, { ...margins, maxZoom, animate: false });
    this.fitted = [bounds, padding, maxZoom];
  }

  // In a frame of another size, show what was fitted last, or else whatever the reader had moved to.
  refit() {
    const { clientWidth, clientHeight } = byId("map");
    if (!clientWidth || this.map.getSize().equals([clientWidth, clientHeight])) return;
    const fitted = this.fitted, centre = this.map.getCenter();
    this.resizing = true;
    this.map.invalidateSize({ pan: false });
    if (fitted) this.fit(...fitted);
    else this.map.setView(centre, this.map.getZoom(), { reset: true });
    this.resizing = false;
    this.draw();
  }

  // Zoom to some points, but not so far that their surroundings are lost.
  visit(points) {
    const closer = clamp(Math.log2(this.network.count.nodes / 16) / 2, 1, 8);
    if (points.length) this.fit(this.bounds(points), 48, this.map.getBoundsZoom(this.whole) + closer);
  }

  // Mark a link or node, and dim all but its piece. With no thing, clear both.
  select(thing) {
    this.mark.clearLayers();
    this.tooltip.remove();
    const course = thing && thing.kind !== "pieces" ? this.network.points(thing).map((point) => this.latLng(point)) : [];
    const style = { color: "#FFD400", opacity: 0.8, interactive: false, className: "mark" };
    if (course.length > 1) this.mark.addLayer(L.polyline(course, { ...style, weight: 20 }));
    else if (course.length) this.mark.addLayer(L.circleMarker(course[0], { ...style, radius: 12, weight: 10 }));
    this.focus.part = thing ? this.network.part(thing) : -1;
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
    const { network, scale } = this, { x, y, start, spots, row } = network;
    const at = this.grid(latLng), reach = REACH / scale;
    let best = null, least = Infinity;
    const offer = (kind, index, distance) => {
      const lead = row[kind][index] >= 0 ? REACH : kind === "nodes" ? REACH / 3 : 0;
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

  // What the reader sees, as `paint` takes it, with a margin of this share on every side.
  view(share = 0) {
    const size = this.map.getSize(), margin = size.multiplyBy(share).round();
    const corner = this.grid(this.map.containerPointToLatLng(margin.multiplyBy(-1)));
    return { corner, scale: this.scale, size: size.add(margin).add(margin), margin };
  }

  draw() {
    const view = this.view(0.15), { corner, scale, size } = view;
    this.overlay.setBounds(this.bounds([corner, corner.add(size.divideBy(scale))]));
    paint(new Pen(this.canvas, size, devicePixelRatio), this.network, view, screenTheme(), this.focus);
  }

  // The only code that can make a request. `report` gets what the reader should know, which may be nothing.
  baseMap(on, report) {
    const { tiles } = this.network.data, host = tiles.split("/")[2];
    // A browser shows a refusal that comes as a picture like any tile, and hides its status from us.
    const warning = location.protocol.startsWith("http") ? "" : `If the base map says “Access blocked”: OpenStreetMap refuses a page that is opened from a file or a notebook. Open it from a web server.`;
    if (!this.base) {
      const credit = host.endsWith(".openstreetmap.org") ? '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors' : host;
      L.control.attribution({ prefix: false }).addTo(this.map);
      const reach = { bounds: [[0, 0], [256, 256]], maxNativeZoom: 19, maxZoom: 24 };
      this.base = L.tileLayer(tiles, { ...reach, opacity: 0.6, attribution: credit, referrerPolicy: "origin" });
      let failed = false;
      this.base.on({
        loading: () => (failed = false),
        tileerror: () => (failed = true),
        load: () => this.map.hasLayer(this.base) && report(failed ? `The base map did not load from ${host}. It needs a connection, and that server may refuse a page opened from a file.` : warning),
      });
    }
    report(on ? warning : "");
    this.map[on ? "addLayer" : "removeLayer"](this.base);
  }
}
