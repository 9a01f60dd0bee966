// Joins the controls to the 3D view. Until this has run, the page shows the still.

const PLAY_SECONDS = 15;
const byId = (id) => document.getElementById(id);

class View {
  constructor(data) {
    this.data = data;
    this.frames = new Frames(data);
    this.camera = new Camera(data, this.frames.positions(0, false));
    this.paint = painterFor(byId("scene"), data);
  }

  get check() {
    return Number(byId("check").value);
  }

  get frame() {
    return Number(byId("time").value);
  }

  start() {
    const { data, frames } = this;
    data.checks.forEach((check, index) => byId("check").add(new Option(check.title, index)));
    for (const control of document.querySelectorAll(".timed")) control.hidden = frames.count < 2;
    byId("deform").hidden = !frames.magnification;
    byId("magnified").textContent = `×${frames.magnification}`;
    byId("time").max = frames.count - 1;
    byId("time").value = 0;
    this.showLive(true);
    this.listen();
    this.listenToPointer();
    this.pause();
    this.drawTimeline();
    this.jump();
  }

  showLive(live) {
    byId("live").hidden = byId("hint").hidden = !live;
    byId("still").classList.toggle("for-print", live);
  }

  listen() {
    const redrawing = (action) => (event) => {
      action(event);
      this.draw();
    };
    byId("check").oninput = () => {
      this.drawTimeline();
      this.update();
    };
    byId("mode").oninput = byId("deformed").oninput = () => this.update();
    byId("time").oninput = () => {
      this.pause();
      this.update();
    };
    byId("jump").onclick = () => this.jump();
    byId("play").onclick = () => (this.timer ? this.pause() : this.play());
    byId("closer").onclick = redrawing(() => this.camera.magnify(1.3));
    byId("further").onclick = redrawing(() => this.camera.magnify(1 / 1.3));
    byId("reset").onclick = redrawing(() => this.camera.reset());
    byId("scene").addEventListener("webglcontextlost", () => this.showLive(false));
    new ResizeObserver(() => this.draw()).observe(byId("stage"));
  }

  listenToPointer() {
    const [overlay, camera] = [byId("overlay"), this.camera];
    let last, travelled;
    overlay.onpointerdown = (event) => {
      overlay.setPointerCapture(event.pointerId);
      [last, travelled] = [event, 0];
    };
    overlay.onpointermove = (event) => {
      if (!overlay.hasPointerCapture(event.pointerId)) return;
      const [x, y] = [event.clientX - last.clientX, event.clientY - last.clientY];
      [last, travelled] = [event, travelled + Math.hypot(x, y)];
      if (event.shiftKey) camera.shift = [camera.shift[0] + x, camera.shift[1] + y];
      else camera.rotate(x / 150, y / 150);
      this.draw();
    };
    overlay.onpointerup = (event) => {
      if (travelled < 4) this.describe(cellAt(this.data, this.scene, event.offsetX, event.offsetY));
    };
    overlay.onwheel = (event) => {
      if (!event.ctrlKey) return;
      event.preventDefault();
      camera.magnify(event.deltaY < 0 ? 1.12 : 1 / 1.12);
      this.draw();
    };
  }

  jump() {
    const step = this.frames.governing(this.check)?.step ?? null;
    if (step !== null && this.data.frames) byId("time").value = this.frames.holding(step);
    this.pause();
    this.update();
  }

  // Frame by frame, however slow the machine, so that no peak is skipped.
  play() {
    const last = this.frames.count - 1;
    if (this.frame === last) byId("time").value = 0;
    byId("play").textContent = this.data.words.pause;
    this.update();
    this.timer = setInterval(() => {
      byId("time").value = this.frame + 1;
      if (this.frame === last) this.pause();
      this.update();
    }, Math.min(300, (1000 * PLAY_SECONDS) / last));
  }

  pause() {
    clearInterval(this.timer);
    this.timer = undefined;
    byId("play").textContent = this.data.words.play;
  }

  update() {
    const first = byId("mode").value === "peak" ? 0 : this.frame;
    this.grades = this.frames.grades(this.check, first, this.frame);
    this.positions = this.frames.positions(this.frame, byId("deformed").checked);
    // The label holds the row's peak, so it is shown only while that peak is.
    const row = this.frames.governing(this.check);
    const at = row && this.data.frames ? this.frames.holding(row.step) : 0;
    this.governing = first <= at && at <= this.frame ? row : undefined;
    byId("now").textContent = this.caption();
    this.draw();
  }

  caption() {
    const { frames, words, motion } = this.data;
    if (!frames) return words.peaks;
    const { first, last, time, stage } = frames[this.frame];
    return [
      stage !== undefined && `${words.stage} ${stage}`,
      `${words.time} ${time}`,
      first === last ? `${words.step} ${first}` : words.steps.replace("{first}", first).replace("{last}", last),
      byId("deformed").checked && motion?.gaps[this.frame] && words.gaps,
    ].filter(Boolean).join(" · ");
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = byId("stage");
    if (!width) return;
    for (const canvas of [byId("scene"), byId("overlay")]) {
      const [across, down] = [width, height].map((size) => Math.round(size * devicePixelRatio));
      if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    }
    const points = this.camera.project(this.positions, width, height);
    this.scene = { points, grades: this.grades, width, height };
    this.paint(this.scene);
    drawOverlay(byId("overlay").getContext("2d"), this.data, this.scene, this.camera, this.governing);
  }

  drawTimeline() {
    const strip = byId("strip");
    strip.width = strip.clientWidth;
    const [context, each] = [strip.getContext("2d"), strip.width / this.frames.count];
    // The worst last, since frames may share a pixel.
    const timeline = [...this.frames.timeline(this.check).entries()].sort((a, b) => a[1] - b[1]);
    for (const [frame, grade] of timeline) {
      context.fillStyle = this.data.palette[grade];
      context.fillRect(Math.floor(frame * each), 0, Math.ceil(each), 1);
    }
  }

  describe(cell) {
    const { words, checks, millions, units, inDoubt } = this.data;
    byId("picked").hidden = cell === undefined;
    if (cell === undefined) return;
    const line = (tag, textContent, more) => Object.assign(document.createElement(tag), { textContent }, more);
    const peaks = checks.flatMap(({ title, cells, peaks, rows }) => {
      const at = cells.indexOf(cell);
      if (at < 0) return [];
      const peak = peaks[at] < 1e9 ? (peaks[at] / 1000).toFixed(3) : "∞";
      return line("a", `${title}: ${words.peak} ${peak}`, { href: `#row-${rows[at]}` });
    });
    if (inDoubt[cell] || !peaks.length) peaks.push(line("span", peaks.length ? words.partly : words.unchecked));
    byId("picked").replaceChildren(line("b", `${words.element} ${1e6 * millions[cell] + units[cell]}`), ...peaks);
  }
}

if ("DecompressionStream" in window) {
  unpack(JSON.parse(byId("view-data").textContent)).then((data) => new View(data).start());
}
