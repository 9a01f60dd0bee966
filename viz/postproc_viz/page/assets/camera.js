// A parallel projection to pixels: right, down, and nearness in the same unit.

class Camera {
  constructor(data, positions) {
    this.home = data.camera;
    this.reset();
    const faces = data.faint.length;
    const allFaint = data.faint.every(Boolean);
    this.reach = [1e-6, 1e-6];
    for (let i = 0; i < 4 * faces; i++) {
      if (data.faint[i % faces] && !allFaint) continue;
      const at = 3 * data.faces[i];
      const turned = this.turn(positions[at], positions[at + 1], positions[at + 2]);
      for (const k of [0, 1]) this.reach[k] = Math.max(this.reach[k], Math.abs(turned[k]));
    }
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
    this.matrix = [cy, 0, sy, sp * sy, cp, -sp * cy, -cp * sy, sp, cp * cy];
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
    const margin = LARGEST_MOVE * 1.1;
    const fit = Math.min(width / (this.reach[0] + margin), height / (this.reach[1] + margin));
    const scale = 0.47 * fit * this.zoom;
    const points = new Float32Array(positions.length);
    for (let at = 0; at < points.length; at += 3) {
      const [x, y, z] = this.turn(positions[at], positions[at + 1], positions[at + 2]);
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
function cellAt(data, { points: p, grades }, x, y) {
  let [nearest, found] = [-Infinity, undefined];
  data.faceCells.forEach((cell, face) => {
    if (data.faint[face]) return;
    const [a, ...others] = cornersOf(data, face);
    for (const k of [0, 1]) {
      const [b, c] = [others[k], others[k + 1]];
      const area = (i, j) => (p[i] - x) * (p[j + 1] - y) - (p[j] - x) * (p[i + 1] - y);
      const whole = area(b, c) + area(c, a) + area(a, b);
      const [u, v, w] = [area(b, c) / whole, area(c, a) / whole, area(a, b) / whole];
      const nearness = u * p[a + 2] + v * p[b + 2] + w * p[c + 2] + LIFT * grades[cell];
      if (Math.min(u, v, w) >= 0 && nearness > nearest) [nearest, found] = [nearness, cell];
    }
  });
  return found;
}
