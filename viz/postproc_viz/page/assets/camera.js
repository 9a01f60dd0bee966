// A parallel projection to pixels: right, down, and nearness in the same unit.

class Camera {
  // Framed on the structure, or square on to the faces of one panel.
  constructor(data, positions, { faces, flat }) {
    this.home = flat ? { yaw: 0, pitch: 0 } : data.camera;
    this.base = flat?.flat ?? [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    this.reset();
    const allFaint = data.faint.every(Boolean);
    const [low, high] = [Infinity, -Infinity].map((bound) => [bound, bound, bound]);
    for (const face of flat ? faces : data.faint.keys()) {
      if (data.faint[face] && !allFaint) continue;
      for (const at of cornersOf(data, face)) {
        this.turn(positions[at], positions[at + 1], positions[at + 2]).forEach((turned, k) => {
          [low[k], high[k]] = [Math.min(low[k], turned), Math.max(high[k], turned)];
        });
      }
    }
    const middle = low.map((least, k) => (flat ? (least + high[k]) / 2 : 0));
    this.centre = [0, 1, 2].map((axis) => middle.reduce((sum, along, k) => sum + along * this.base[k][axis], 0));
    this.reach = [0, 1].map((k) => Math.max(high[k] - middle[k], middle[k] - low[k], 1e-6));
    this.margin = flat ? 0.15 * this.reach[1] : 1.1 * LARGEST_MOVE;
  }

  reset() {
    Object.assign(this, this.home, { zoom: 1, shift: [0, 0] });
    this.rotate(0, 0);
  }

  rotate(yaw, pitch) {
    this.yaw += yaw;
    this.pitch += pitch;
    const [cy, sy] = [Math.cos(this.yaw), Math.sin(this.yaw)];
    const [cp, sp] = [Math.cos(this.pitch), Math.sin(this.pitch)];
    const rows = [[cy, 0, sy], [sp * sy, cp, -sp * cy], [-cp * sy, sp, cp * cy]];
    this.matrix = rows.flatMap((row) => [0, 1, 2].map((axis) => row.reduce((sum, share, k) => sum + share * this.base[k][axis], 0)));
  }

  magnify(factor) {
    this.zoom *= factor;
    this.shift = this.shift.map((pixels) => pixels * factor);
  }

  turn(x, y, z) {
    const m = this.matrix;
    return [m[0] * x + m[1] * y + m[2] * z, m[3] * x + m[4] * y + m[5] * z, m[6] * x + m[7] * y + m[8] * z];
  }

  project(positions, width, height) {
    const { margin, centre } = this;
    const fit = Math.min(width / (this.reach[0] + margin), height / (this.reach[1] + margin));
    const scale = 0.47 * fit * this.zoom;
    const points = new Float32Array(positions.length);
    for (let at = 0; at < points.length; at += 3) {
      const [x, y, z] = this.turn(positions[at] - centre[0], positions[at + 1] - centre[1], positions[at + 2] - centre[2]);
      points[at] = width / 2 + this.shift[0] + scale * x;
      points[at + 1] = height / 2 + this.shift[1] - scale * y;
      points[at + 2] = scale * z;
    }
    return points;
  }
}

// Where a face's four corners are in an array of points.
function cornersOf({ faces, faint }, face) {
  const n = faint.length;
  return [3 * faces[face], 3 * faces[n + face], 3 * faces[2 * n + face], 3 * faces[3 * n + face]];
}

// Of faces that coincide, as members do in a joint, the worse is in front by this many pixels a grade.
const LIFT = 0.05;

// The cell of the structure that is seen at a pixel, if any.
function cellAt(data, { points: p, grades, shown }, x, y) {
  let [nearest, found] = [-Infinity, undefined];
  const [{ faces }, n] = [data, data.faint.length];
  const beside = (face, k, at) => {
    const first = p[3 * faces[face] + k] < at;
    for (let corner = 1; corner < 4; corner++) if (p[3 * faces[corner * n + face] + k] < at !== first) return false;
    return true;
  };
  shown.faces.forEach((face) => {
    if (data.faint[face] || beside(face, 0, x) || beside(face, 1, y)) return;
    const [cell, [a, ...others]] = [data.faceCells[face], cornersOf(data, face)];
    for (const k of [0, 1]) {
      const [b, c] = [others[k], others[k + 1]];
      const area = (i, j) => (p[i] - x) * (p[j + 1] - y) - (p[j] - x) * (p[i + 1] - y);
      const whole = area(b, c) + area(c, a) + area(a, b);
      const [u, v, w] = [area(b, c) / whole, area(c, a) / whole, area(a, b) / whole];
      const nearness = u * p[a + 2] + v * p[b + 2] + w * p[c + 2] + LIFT * grades[cell];
      if (Math.min(u, v, w) >= -1e-6 && nearness > nearest) [nearest, found] = [nearness, cell];
    }
  });
  return found;
}
