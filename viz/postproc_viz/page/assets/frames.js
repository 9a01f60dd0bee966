// What the structure looks like in each frame. Grade 0 is unchecked, and the last fails.

const ALL_CHECKS = -1;
const LARGEST_MOVE = 0.1; // of the model's radius

class Frames {
  constructor(data) {
    this.data = data;
    this.count = data.frames?.length ?? 1;
    this.failing = data.palette.length - 1;
    const largest = 127 * Math.max(0, ...(data.motion?.scales ?? []));
    this.magnification = largest ? roundedDown(Math.max(1, LARGEST_MOVE / largest)) : 0;
  }

  checks(choice) {
    return choice === ALL_CHECKS ? this.data.checks : [this.data.checks[choice]];
  }

  // Each cell's worst from one frame to another.
  grades(choice, first, last) {
    const worst = new Uint8Array(this.data.units.length);
    for (const { cells, grades } of this.checks(choice)) {
      for (let at = first * cells.length; at < (last + 1) * cells.length; ) {
        for (let i = 0; i < cells.length; i++, at++) {
          if (grades[at] > worst[cells[i]]) worst[cells[i]] = grades[at];
        }
      }
    }
    if (choice !== ALL_CHECKS) return worst;
    // One check's pass must not colour what another could not check.
    return worst.map((grade, cell) => (this.data.inDoubt[cell] && grade < this.failing ? 0 : grade));
  }

  // The worst in each frame, whether or not its cell is in sight.
  timeline(choice) {
    const checks = this.checks(choice);
    const worst = Array.from({ length: this.count }, (_, frame) => Math.max(...checks.map((check) => check.timeline[frame])));
    const complete = checks.every((check) => check.complete);
    return worst.map((grade) => (complete || grade === this.failing ? grade : 0));
  }

  governing(choice) {
    const rows = this.data.governing.filter((row) => [ALL_CHECKS, row.check].includes(choice));
    return rows.sort((a, b) => b.utilization - a.utilization)[0];
  }

  holding(step) {
    return this.data.frames.findIndex((frame) => step <= frame.last);
  }

  positions(frame, deformed) {
    const { vertices, vertexNodes, nodes, grid, motion } = this.data;
    const count = vertexNodes.length;
    const positions = new Float32Array(3 * count);
    const scale = deformed && motion ? this.magnification * motion.scales[frame] : 0;
    for (let axis = 0; axis < 3; axis++) {
      const first = (3 * frame + axis) * nodes;
      for (let v = 0; v < count; v++) {
        const move = scale && scale * motion.moves[first + vertexNodes[v]];
        positions[3 * v + axis] = vertices[axis * count + v] / grid + move;
      }
    }
    return positions;
  }
}

// To 1, 2 or 5 times a power of ten.
function roundedDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((step) => step * power <= value) ?? 1);
}
