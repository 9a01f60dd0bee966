// What is drawn over the structure: names, the governing element, buried failures and the axes.

function drawOverlay(context, data, scene, camera, governing) {
  const { points, grades, shown, width, height } = scene;
  const ratio = context.canvas.width / width;
  const family = getComputedStyle(context.canvas).fontFamily;
  const place = (vertex) => [points[3 * vertex], points[3 * vertex + 1]];
  const stroke = (strokeStyle, lineWidth) => Object.assign(context, { strokeStyle, lineWidth }).stroke();
  const circle = (x, y, radius) => {
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
  };
  const taken = [];
  const write = (text, x, y, weight = 400) => {
    context.font = `${weight} 13px ${family}`;
    const half = context.measureText(text).width / 2 + 4;
    if (taken.some(([u, v, other]) => Math.abs(u - x) < half + other && Math.abs(v - y) < 18)) return;
    taken.push([x, y, half]);
    context.fillStyle = "#ffffffdd";
    context.fillRect(x - half, y - 9, 2 * half, 18);
    context.fillStyle = "#1b2330";
    context.fillText(text, x, y);
  };
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  context.clearRect(0, 0, width, height);
  Object.assign(context, { textAlign: "center", textBaseline: "middle", fillStyle: data.palette.at(-1) });

  data.buriedCells.forEach((cell, k) => {
    if (grades[cell] < data.palette.length - 1 || !shown.cells[cell]) return;
    circle(...place(data.buriedVertices[k]), 3);
    context.fill();
    stroke("#fff", 0.6);
  });
  if (governing && shown.cells[governing.cell]) {
    const [x, y] = place(governing.vertex);
    circle(x, y, 10);
    stroke("#fff", 5);
    stroke("#000", 2);
    const panel = data.parts.find((part) => part.flat && part.name === governing.target);
    const behind = panel && !panel.cells.includes(cellAt(data, scene, x, y));
    const name = behind ? data.words.behind.replace("{name}", () => panel.name) : governing.target;
    write(`${name} ${governing.value}`, x, y - 24, 700);
    taken.push([x, y, 12]);
  }
  for (const { name, named, cells, flat } of shown.flat ? [] : data.parts) {
    // A panel's name would seem to be that of whatever hides it.
    const inSight = ([cell, vertex]) => shown.cells[cell] && (!flat || cells.includes(cellAt(data, scene, ...place(vertex))));
    const spot = named.find(inSight);
    if (spot) write(name, ...place(spot[1]));
  }
  Object.assign(context, { fillStyle: "#566070", font: `13px ${family}` });
  data.axes.forEach((axis, k) => {
    const [right, up] = camera.turn(...axis);
    if (Math.hypot(right, up) < 0.2) return;
    context.beginPath();
    context.moveTo(48, height - 48);
    context.lineTo(48 + 26 * right, height - 48 - 26 * up);
    stroke("#566070", 1.2);
    context.fillText("xyz"[k], 48 + 35 * right, height - 48 - 35 * up);
  });
}
