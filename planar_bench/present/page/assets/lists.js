// What the lists hold. The table on screen, the printed tables and CSV are all made from these.
//
// A list has a `title`, a `hint`, its `things`, the `count` that it would have were nothing left out, `columns` to show,
// and `fields` for CSV. A column is { title, value, cell }: it sorts by `value(thing)`, and shows that or `cell(thing)`.
// A field is [name, value].

function lists(network, found) {
  const { answer, data } = network, { pieces } = answer;
  const things = (kind, indices) => indices.map((index) => ({ kind, index }));
  const ofPiece = (values) => (thing) => values[network.part(thing)];
  const titled = ([title, detail]) => [element("bdi", {}, title), element("small", {}, detail)];
  const name = { title: "Name", named: true, value: (thing) => network.titles(thing)[0], cell: (thing) => titled(network.titles(thing)) };
  const swatch = (thing) => {
    const patch = element("i");
    patch.style.borderColor = data.colours[ofPiece(pieces.colours)(thing)];
    return [patch, number(ofPiece(pieces.numbers)(thing))];
  };
  const gone = ({ kind, index }) => (network.row[kind][index] < 0 ? "lost" : "removed");
  const piece = { title: "Piece", value: (thing) => ofPiece(pieces.numbers)(thing) ?? 0, cell: (thing) => (network.part(thing) < 0 ? [gone(thing)] : swatch(thing)) };
  const located = (title, hint, members) => ({
    title, hint, things: members, count: members.length, columns: [name, piece],
    fields: () => inputFields(network, members, [["piece", (thing) => piece.value(thing) || gone(thing)]]),
  });
  const ranked = (title, { hint, count, rows, rank, cost, value }) => {
    const members = rows.map((index, row) => ({ kind: data.remove, index, row }));
    const [first, ...rest] = [rank, cost, value].map(({ title, field, values }) => ({ title: title && capital(title), field, value: ({ row }) => values[row] }));
    return {
      title, hint, things: members, count, columns: [first, name, ...rest.filter(({ title }) => title)],
      fields: () => inputFields(network, members, [first, ...rest].map(({ field, value }) => [field, value])),
    };
  };

  const size = ofPiece(pieces.sizes), share = (thing) => size(thing) / (data.total || 1);
  const figures = Object.entries(pieces.figures).map(([title, values]) => [title, ofPiece(values)]);
  const landmark = (thing) => network.titles(thing)[1], remarks = ({ index }) => network.remarks(index).join(", ");
  return [
    ranked("Removed", answer.removed),
    answer.hardened && ranked("Hardened", answer.hardened),
    {
      title: "Pieces", hint: pieces.hint, things: things("pieces", [...pieces.numbers.keys()]), count: pieces.count,
      columns: [
        piece,
        { title: "Includes", named: true, value: landmark, cell: (thing) => titled([landmark(thing).slice(5), remarks(thing)]) },
        { title: capital(data.weight ?? "nodes"), value: size },
        ...(figures.length ? [] : [{ title: "Share", value: share, cell: (thing) => [share(thing) > 0 && share(thing) < 0.001 ? "<0.1%" : `${(100 * share(thing)).toFixed(1)}%`] }]),
        ...figures.map(([title, value]) => ({ title: capital(title), value })),
      ],
      fields: () => [["piece", piece.value], ["includes", (thing) => landmark(thing).slice(5)], ["size", size], ["share", share], ...figures, ["remarks", remarks]],
    },
    answer.protected.length && located("Protected", `These ${data.remove} could not be removed.`, things(data.remove, answer.protected)),
    found && located("Found", "Links and nodes with this text in their name or id. Press Enter to see them all on the map.", found),
  ].filter(Boolean);
}

// What identifies some links or nodes, then `ours`, then the input's columns, named as in the files that `--out` writes.
function inputFields(network, things, ours) {
  const kinds = new Set(things.length ? things.map(({ kind }) => kind) : [network.data.remove]);
  const end = (side) => ({ kind, index }) => (kind === "links" ? network.cell("nodes", "id", network.endsOf(index)[side]) : "");
  const id = ({ kind, index }) => network.cell(kind, "key", index) || network.cell(kind, "id", index);
  const fields = [
    ...(kinds.size > 1 ? [["kind", ({ kind }) => kind.slice(0, -1)]] : []),
    ...(things.some(id) ? [["id", id]] : []),
    ...(kinds.has("links") ? [["source", end(0)], ["target", end(1)]] : []),
    ...ours,
  ];
  const theirs = network.columns.filter(({ of, role }) => role === "column" && kinds.has(of));
  const taken = new Set(["id", "source", "target", "kind", FORMAT_FIELD, ...fields.map(([name]) => name)]);
  for (const name of new Set(theirs.map((column) => column.name))) {
    const columns = theirs.filter((column) => column.name === name);
    let free = name;
    while (taken.has(free.toLowerCase()) || (free !== name && theirs.some((column) => column.name === free))) free = `input_${free}`;
    fields.push([free, ({ kind, index }) => columns.find(({ of }) => of === kind)?.cells[index] ?? ""]);
  }
  return fields;
}
