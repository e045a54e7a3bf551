// The path over the part, from the whole table down to single pulses.

/** The two axes of the views from the top, the front and the side. */
const planes = [[0, 1], [0, 2], [1, 2]];

class PathView extends Plot {
  /** @param {HTMLCanvasElement} canvas @param {Trail} trail @param {Part} part @param {Spot[]} alarms
   * @param {(time: number) => void} onChoose */
  constructor(canvas, trail, part, alarms, onChoose) {
    super(canvas);
    Object.assign(this, { trail, part, alarms, onChoose });
    this.plane = planes[0];
    /** @type {Spot | null} */
    this.chosen = null;
  }

  showWhole() {
    const [across, up] = this.plane.map((axis) => rangeOf([...this.trail.ranges[axis], ...this.part.extremes(axis)]));
    this.frame(across, up);
  }

  /** @param {number[]} place @param {number} scale */
  showPlace(place, scale) {
    this.look(this.plane.map((axis) => place[axis]), scale);
  }

  /** @param {number[]} place @returns {number[]} */
  pixelOf(place) {
    return [this.pixelX(place[this.plane[0]]), this.pixelY(place[this.plane[1]])];
  }

  /** @param {Spot} spot */
  choose(spot) {
    this.chosen = spot;
    const [x, y] = this.pixelOf(spot.place);
    if (x < 0 || x > this.width || y < 0 || y > this.height) this.showPlace(spot.place, this.scale[0]);
    this.redraw();
  }

  /** @param {number} x @param {number} y */
  click(x, y) {
    this.onChoose(this.trail.timeNearest(this.placeOf(x, y), this.plane));
  }

  draw() {
    const { trail, plane } = this;
    this.drawGrid();
    this.part.drawBody(this, plane, this.chosen?.place ?? [0, 0, 0]);
    if (plane === planes[0]) this.drawSweep();
    this.part.drawWalls(this, plane);
    if (this.chosen) this.drawChosenBlock(this.chosen);

    const pulseWidth = trail.pulse * this.scale[0];
    const runs = pulseWidth >= 0.5 ? trail.runsIn(this.window(), plane, () => this.redraw()) : null;
    const stretches = trail.stretchesIn(this.window(), plane);
    const thinned = runs ? stretches.filter((i) => !trail.runAt(trail.time[i]) || !trail.runAt(trail.time[i - 1])) : stretches;
    const isCrowded = thinned.length > 5000;
    this.drawStretches(thinned.filter((i) => trail.travel[i]), colour("travel"), 1, isCrowded || pulseWidth > 1 ? [] : [4, 3]);
    this.drawStretches(thinned.filter((i) => !trail.travel[i]), colour("cut"), isCrowded ? 0.5 : 1.25, []);
    this.canvas.dataset.pulses = String(runs ? this.drawPulses(runs, pulseWidth) : 0);

    this.alarms.forEach((alarm, i) => this.marker(...this.pixelOf(alarm.place), i + 1));
    if (this.chosen && !this.chosen.code) this.marker(...this.pixelOf(this.chosen.place));
    this.drawScales("XYZ"[plane[0]], "XYZ"[plane[1]]);
    if (pulseWidth >= 4) {
      const note = thinned.length ? "pulses are left out here; the path is thinned" : `a dot is a pulse of ${trail.pulse} mm`;
      this.label(note, this.width - 4, 11, "right");
    }
  }

  /** Leaves out corners that are less than a pixel on. @param {number[]} stretches */
  traceStretches(stretches) {
    const [xs, ys] = this.plane.map((axis) => this.trail.axes[axis]);
    let [penX, penY] = [NaN, NaN];
    this.pen.beginPath();
    stretches.forEach((i, k) => {
      if (stretches[k - 1] !== i - 1) this.pen.moveTo(penX = this.pixelX(xs[i - 1]), penY = this.pixelY(ys[i - 1]));
      const [x, y] = [this.pixelX(xs[i]), this.pixelY(ys[i])];
      if (stretches[k + 1] === i + 1 && Math.abs(x - penX) + Math.abs(y - penY) < 0.7) return;
      this.pen.lineTo((penX = x) + 0.01, penY = y);
    });
  }

  /** In batches, because one enormous path is slow to fill.
   * @param {number[]} stretches @param {string} style @param {number} width @param {number[]} dashes */
  drawStretches(stretches, style, width, dashes) {
    const batch = 500;
    for (let first = 0; first < stretches.length; first += batch) {
      this.traceStretches(stretches.slice(first, first + batch));
      this.stroke(style, width, dashes);
    }
  }

  /** What flat cuts have removed, and the cutter at the chosen moment. */
  drawSweep() {
    const { trail, pen } = this;
    const mostStretches = 3000;
    const widest = rangeOf(trail.radius)[1];
    if (widest === 0) return;
    const isFlat = this.part.operations.length > 0;
    const cuts = isFlat ? trail.stretchesIn(this.window(widest), this.plane).filter((i) => !trail.travel[i]) : [];
    pen.lineCap = "round";
    for (const radius of new Set(cuts.length <= mostStretches ? cuts.map((i) => trail.radius[i]) : [])) {
      this.traceStretches(cuts.filter((i) => trail.radius[i] === radius));
      this.stroke(colour("swept"), 2 * radius * this.scale[0]);
    }
    if (!this.chosen) return;
    pen.beginPath();
    pen.arc(...this.pixelOf(this.chosen.tip), trail.radius[trail.indexAt(this.chosen.time)] * this.scale[0], 0, 2 * Math.PI);
    this.stroke(colour("cut"), 1);
  }

  /** @param {Spot} spot */
  drawChosenBlock({ start, end }) {
    this.pen.beginPath();
    for (const place of this.trail.placesBetween(start, end)) this.pen.lineTo(...this.pixelOf(place));
    this.pen.lineCap = "round";
    this.stroke(`${colour("chosen")}b0`, 6);
  }

  /** @param {PulseRun[]} runs @param {number} pulseWidth in pixels @returns {number} how many steps are in view */
  drawPulses(runs, pulseWidth) {
    const pen = this.pen;
    const dot = clamp(pulseWidth / 3, 2.5, 5);
    let count = 0;
    pen.fillStyle = colour("cut");
    for (const run of runs) {
      pen.beginPath();
      this.trail.walk(run, this.window(2 * this.trail.pulse), this.plane, (fromX, fromY, x, y) => {
        pen.moveTo(this.pixelX(fromX), this.pixelY(fromY));
        pen.lineTo(this.pixelX(x), this.pixelY(y));
        if (pulseWidth >= 4) pen.fillRect(this.pixelX(x) - dot / 2, this.pixelY(y) - dot / 2, dot, dot);
        ++count;
      });
      this.stroke(colour("cut"), 1);
    }
    return count;
  }
}
