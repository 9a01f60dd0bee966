// Two ways to paint projected faces: WebGL, and a plain canvas where there is none.

const MOST_OUTLINED = 20000;
const SOIL_OPACITY = 0.12;
const OUTLINE_LIFT = 2;

function painterFor(canvas, data) {
  const gl = canvas.getContext("webgl", { alpha: false, preserveDrawingBuffer: true });
  canvas.dataset.painter = gl ? "webgl" : "plain";
  const palette = data.palette.map((hex) => [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16)));
  return gl ? webglPainter(gl, data, palette) : plainPainter(canvas.getContext("2d"), data, palette);
}

// Slight, so that a face's colour still reads on the scale.
function shade(p, [a, b, c, d]) {
  const [ux, uy, uz] = [p[c] - p[a], p[c + 1] - p[a + 1], p[c + 2] - p[a + 2]];
  const [vx, vy, vz] = [p[d] - p[b], p[d + 1] - p[b + 1], p[d + 2] - p[b + 2]];
  const [x, y, z] = [uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx];
  return 0.82 + (0.18 * Math.abs(z)) / (Math.sqrt(x * x + y * y + z * z) || 1);
}

function webglProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [
    [gl.VERTEX_SHADER, `attribute vec3 place; attribute vec4 colour; uniform vec3 size; varying vec4 paint;
      void main() { paint = colour; gl_Position = vec4(place * vec3(2, -2, -1) / size + vec3(-1, 1, 0), 1); }`],
    [gl.FRAGMENT_SHADER, "precision mediump float; varying vec4 paint; void main() { gl_FragColor = paint; }"],
  ]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  return program;
}

function webglPainter(gl, data, palette) {
  const [TRIANGLES, OUTLINE] = [[0, 1, 2, 0, 2, 3], [0, 1, 1, 2, 2, 3, 3, 0]];
  const program = webglProgram(gl);
  const most = Math.max(8 * data.faint.length, data.lines.length);
  const [places, colours] = [new Float32Array(3 * most), new Uint8ClampedArray(4 * most)];
  const buffers = [["place", 3, gl.FLOAT, places], ["colour", 4, gl.UNSIGNED_BYTE, colours]].map(
    ([name, size, type, values]) => {
      const [buffer, location] = [gl.createBuffer(), gl.getAttribLocation(program, name)];
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, size, type, type !== gl.FLOAT, 0, 0);
      return { buffer, size, values };
    },
  );
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
  gl.enable(gl.POLYGON_OFFSET_FILL);
  gl.polygonOffset(1, 2);
  gl.clearColor(1, 1, 1, 1);

  return ({ points, grades, shown, width, height }) => {
    const [soil, structure] = [1, 0].map((faint) => shown.faces.filter((face) => data.faint[face] === faint));
    let count = 0;
    const add = (at, grade, light, opacity) => {
      for (let k = 0; k < 3; k++) {
        places[3 * count + k] = points[at + k];
        colours[4 * count + k] = palette[grade][k] * light;
      }
      places[3 * count + 2] += LIFT * grade + (light ? 0 : OUTLINE_LIFT);
      colours[4 * count++ + 3] = 255 * opacity;
    };
    const draw = (mode) => {
      for (const { buffer, size, values } of buffers) {
        gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
        gl.bufferData(gl.ARRAY_BUFFER, values.subarray(0, size * count), gl.DYNAMIC_DRAW);
      }
      if (count) gl.drawArrays(mode, 0, count);
      count = 0;
    };
    const drawFaces = (chosen, pattern, opacity) => {
      for (const face of chosen) {
        const corners = cornersOf(data, face);
        const light = pattern === OUTLINE ? 0 : shade(points, corners);
        for (const k of pattern) add(corners[k], grades[data.faceCells[face]], light, opacity);
      }
      draw(pattern === OUTLINE ? gl.LINES : gl.TRIANGLES);
    };

    let depth = 1;
    for (let at = 2; at < points.length; at += 3) depth = Math.max(depth, Math.abs(points[at]));
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.uniform3f(gl.getUniformLocation(program, "size"), width, height, 1.1 * depth + 2);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.disable(gl.DEPTH_TEST);
    drawFaces(soil, TRIANGLES, SOIL_OPACITY);
    if (shown.faces.length <= MOST_OUTLINED) drawFaces(soil, OUTLINE, 0.04);
    gl.enable(gl.DEPTH_TEST);
    for (const line of shown.lines) {
      for (const end of [line, data.lineCells.length + line]) add(3 * data.lines[end], 0, 1, 1);
    }
    draw(gl.LINES);
    drawFaces(structure, TRIANGLES, 1);
    if (structure.length <= MOST_OUTLINED) drawFaces(structure, OUTLINE, 0.28);
  };
}

function plainPainter(context, data, palette) {
  return ({ points, grades, shown, width, height }) => {
    const ratio = context.canvas.width / width;
    const trace = (corners) => {
      context.beginPath();
      for (const at of corners) context.lineTo(points[at], points[at + 1]);
      context.closePath();
    };
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, width, height);
    Object.assign(context, { strokeStyle: data.palette[0], lineWidth: 1, globalAlpha: 1 });
    for (const line of shown.lines) {
      trace([3 * data.lines[line], 3 * data.lines[data.lineCells.length + line]]);
      context.stroke();
    }
    const faces = shown.faces.map((face) => {
      const [cell, corners] = [data.faceCells[face], cornersOf(data, face)];
      const nearness = corners.reduce((sum, at) => sum + points[at + 2] / 4, LIFT * grades[cell]);
      return { corners, nearness, grade: grades[cell], faint: data.faint[face] };
    }).sort((a, b) => b.faint - a.faint || a.nearness - b.nearness);
    Object.assign(context, { strokeStyle: "#0005", lineWidth: 0.6 });
    for (const { corners, grade, faint } of faces) {
      const light = shade(points, corners);
      context.globalAlpha = faint ? SOIL_OPACITY : 1;
      context.fillStyle = `rgb(${palette[grade].map((value) => Math.round(value * light))})`;
      trace(corners);
      context.fill();
      if (faces.length <= MOST_OUTLINED) context.stroke();
    }
  };
}
