// What is taken away to see inside: hidden parts, the near side of a cut, or all but one panel.

class Cutaway {
  constructor(data, positions) {
    this.data = data;
    // Each cell's middle along the model's x, y and z.
    this.centres = data.axes.map(() => new Float32Array(data.units.length));
    const counts = new Uint32Array(data.units.length);
    const add = (cell, at) => {
      counts[cell]++;
      data.axes.forEach(([x, y, z], k) => (this.centres[k][cell] += x * positions[at] + y * positions[at + 1] + z * positions[at + 2]));
    };
    data.faceCells.forEach((cell, face) => cornersOf(data, face).forEach((at) => add(cell, at)));
    data.lines.forEach((vertex, end) => add(data.lineCells[end % data.lineCells.length], 3 * vertex));
    data.buriedCells.forEach((cell, k) => add(cell, 3 * data.buriedVertices[k]));
    for (const along of this.centres) along.forEach((sum, cell) => (along[cell] = sum / counts[cell]));
    this.set({ hidden: [] });
  }

  // `cut` is an axis and a share of the structure's extent along it.
  set({ hidden, cut, flat }) {
    const { data } = this;
    Object.assign(this, { hidden, cut, flat });
    this.cells = new Uint8Array(data.units.length).fill(flat ? 0 : 1);
    for (const part of flat ? [flat] : hidden) for (const cell of part.cells) this.cells[cell] = flat ? 1 : 0;
    if (cut && !flat) {
      const position = (2 * cut.share - 1) * data.extent.halves[cut.axis];
      this.centres[cut.axis].forEach((centre, cell) => {
        if ((centre - position) * data.nearSide[cut.axis] > 1e-4) this.cells[cell] = 0;
      });
    }
    this.whole = !hidden.length && !cut && !flat;
    this.faces = [...data.faceCells.keys()].filter((face) => this.cells[data.faceCells[face]] && !(this.whole && data.inner[face]));
    this.lines = [...data.lineCells.keys()].filter((line) => this.cells[data.lineCells[line]]);
  }

  described(grades) {
    const { words, extent, palette } = this.data;
    const { hidden, cut, flat } = this;
    const failing = grades.reduce((sum, grade, cell) => sum + (grade === palette.length - 1 && !this.cells[cell]), 0);
    const filled = (text, value) => text.replace(/\{\w+\}/, () => value);
    const place = cut && extent.middle[cut.axis] + (2 * cut.share - 1) * extent.halves[cut.axis] * extent.radius;
    return [
      flat && filled(words.only, flat.name),
      !flat && cut && filled(words.cut, `${"xyz"[cut.axis]} = ${Number(place.toFixed(3))}`),
      !flat && hidden.length && filled(words.without, hidden.map((part) => part.name).join(", ")),
      failing && filled(words.unseen, failing),
    ];
  }
}
