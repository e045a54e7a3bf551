// The report of a fairing: residuals, and reflection lines or curvature before and after.

/** @typedef {object} Points the last three are only filled for a curve
 * @property {string} axes the letters of the two that `x` and `y` are
 * @property {Float64Array} x
 * @property {Float64Array} y
 * @property {Float64Array} residual
 * @property {Uint8Array} rejected
 * @property {Float64Array} along
 * @property {Float64Array} before curvature
 * @property {Float64Array} after curvature */

/** @typedef {object} Slopes at the points of a grid, row after row from the low corner
 * @property {number[]} low
 * @property {number} cell
 * @property {number} columns
 * @property {number} rows
 * @property {Uint8Array} covered
 * @property {Float64Array[]} before along X and along Y
 * @property {Float64Array[]} after
 * @property {Float64Array} uncertainty
 * @property {number} guessLimit the uncertainty over which the surface is a guess */

/** @param {Slopes} grid @returns {number[][]} along X and along Y */
const rangesOf = ({ low, cell, columns, rows }) =>
  [columns, rows].map((count, axis) => [low[axis], low[axis] + (count - 1) * cell]);

/** @param {number[]} from @param {number[]} to @param {number} fraction */
const mixed = (from, to, fraction) => from.map((level, i) => level + (to[i] - level) * fraction);

/** @param {Plot & {grid: Slopes}} plot @param {(x: number, y: number) => number[] | null} colourAt a place in cells */
function paintGrid(plot, colourAt) {
  const { low, cell, columns, rows } = plot.grid;
  const image = new ImageData(plot.canvas.width, plot.canvas.height);
  const [left, , , top] = plot.window();
  const step = 1 / (plot.scale[0] * devicePixelRatio * cell);
  for (let pixel = 0; pixel < image.width * image.height; ++pixel) {
    const x = (left - low[0]) / cell + (pixel % image.width) * step;
    const y = (top - low[1]) / cell - Math.floor(pixel / image.width) * step;
    const channels = x < 0 || y < 0 || x >= columns - 1 || y >= rows - 1 ? null : colourAt(x, y);
    if (!channels) continue;
    image.data.set(channels, 4 * pixel);
    image.data[4 * pixel + 3] = 255;
  }
  plot.pen.putImageData(image, 0, 0);
  plot.drawScales("X", "Y");
}

/** Lines on which the surface leans equally towards the lamps. */
class Reflections extends Plot {
  /** @param {HTMLCanvasElement} canvas @param {Slopes} grid @param {Float64Array[]} slopes */
  constructor(canvas, grid, slopes) {
    super(canvas);
    Object.assign(this, { grid, slopes, twin: this });
    this.frame(...rangesOf(grid));
  }

  /** The faired surface sets the number of lamps for both pictures. @param {number} angle of the lamps */
  light(angle) {
    const lamps = 14;
    const leastSpread = 0.02;
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const leansOf = (/** @type {Float64Array[]} */ [xs, ys]) => xs.map((x, i) => Math.atan(x * cos + ys[i] * sin));
    const [least, most] = rangeOf(leansOf(this.grid.after).filter((_, i) => this.grid.covered[i]));
    this.phases = leansOf(this.slopes).map(
      (lean) => (2 * Math.PI * lamps * lean) / Math.max(most - least, leastSpread),
    );
    this.redraw();
  }

  draw() {
    const { columns, covered } = this.grid;
    const { phases } = this;
    const [dark, bright] = [channelsOf("ink"), channelsOf("grid")];
    paintGrid(this, (x, y) => {
      const i = Math.floor(y) * columns + Math.floor(x);
      if (!(covered[i] && covered[i + 1] && covered[i + columns] && covered[i + columns + 1])) return null;
      const below = phases[i] + (phases[i + 1] - phases[i]) * (x % 1);
      const above = phases[i + columns] + (phases[i + columns + 1] - phases[i + columns]) * (x % 1);
      return mixed(dark, bright, clamp(0.5 + 2 * Math.sin(below + (above - below) * (y % 1)), 0, 1));
    });
    if (String([this.twin.centre, this.twin.scale]) !== String([this.centre, this.scale]))
      this.twin.look(this.centre, this.scale[0]);
  }
}

/** How well the points settle the surface. */
class SupportMap extends Plot {
  /** @param {HTMLCanvasElement} canvas @param {Slopes} grid */
  constructor(canvas, grid) {
    super(canvas);
    this.grid = grid;
    this.frame(...rangesOf(grid));
  }

  draw() {
    const { columns, covered, uncertainty, guessLimit } = this.grid;
    const [sure, unsure, guessed] = ["rule", "excess", "gouge"].map(channelsOf);
    paintGrid(this, (x, y) => {
      const i = Math.round(y) * columns + Math.round(x);
      if (!covered[i]) return null;
      return uncertainty[i] > guessLimit ? guessed : mixed(sure, unsure, uncertainty[i] / guessLimit);
    });
  }
}

class ResidualMap extends Plot {
  /** @param {HTMLCanvasElement} canvas @param {Points} points @param {number} reach the residual of the fullest colour */
  constructor(canvas, points, reach) {
    super(canvas);
    Object.assign(this, { points, reach });
    const [across, up] = [rangeOf(points.x), rangeOf(points.y)];
    this.spacing = points.along.length ? 0 : Math.sqrt(((across[1] - across[0]) * (up[1] - up[0])) / points.x.length);
    this.frame(across, up);
  }

  draw() {
    const { x, y, residual, rejected, axes } = this.points;
    const shades = 5;
    const size = this.spacing ? clamp(0.8 * this.spacing * this.scale[0], 1.5, 9) : 4;
    const neutral = channelsOf("rule");
    this.drawGrid();
    for (let shade = -shades; shade <= shades; ++shade) {
      const full = channelsOf(shade < 0 ? "excess" : "chosen");
      this.pen.fillStyle = `rgb(${neutral.map((level, i) => level + ((full[i] - level) * Math.abs(shade)) / shades)})`;
      residual.forEach((off, i) => {
        if (rejected[i] || Math.round(clamp(off / this.reach, -1, 1) * shades) !== shade) return;
        this.pen.fillRect(this.pixelX(x[i]) - size / 2, this.pixelY(y[i]) - size / 2, size, size);
      });
    }
    this.pen.beginPath();
    rejected.forEach((isRejected, i) => {
      for (const slant of isRejected ? [-3, 3] : []) {
        this.pen.moveTo(this.pixelX(x[i]) - 3, this.pixelY(y[i]) - slant);
        this.pen.lineTo(this.pixelX(x[i]) + 3, this.pixelY(y[i]) + slant);
      }
    });
    this.stroke(colour("ink"), 1);
    this.drawScales(axes[0], axes[1]);
  }
}

/** @param {Float64Array} kept residuals @param {number} reach */
function showSpread(kept, reach) {
  const bins = kept.length < 1000 ? 21 : 61;
  const edges = Float64Array.from({ length: bins + 3 }, (_, i) => reach * ((2 * clamp(i - 1, 0, bins)) / bins - 1));
  const counts = new Float64Array(edges.length);
  for (const off of kept) ++counts[2 + clamp(Math.floor(((off / reach + 1) / 2) * bins), 0, bins - 1)];
  new Chart(
    find("#spread canvas"),
    edges,
    [{ values: counts, colour: "cut", steps: true }],
    ["residual, mm", "points"],
  );
}

/** @param {Slopes} slopes */
function showReflections(slopes) {
  const views = ["before", "after"].map((name) => new Reflections(find(`#${name} canvas`), slopes, slopes[name]));
  [views[0].twin, views[1].twin] = [views[1], views[0]];
  const slider = find("#after input");
  const light = () => views.forEach((view) => view.light((slider.value * Math.PI) / 180));
  slider.addEventListener("input", light);
  light();
}

/** Noise swamps the measured curvature, so the scale is set by the faired one. @param {Points} points @param {number} reach */
function showCurve({ along, residual, rejected, before, after }, reach) {
  const residuals = new Chart(
    find("#along canvas"),
    along,
    [{ values: residual, colour: "cut" }],
    ["distance, mm", "mm"],
    [-reach, reach],
  );
  residuals.marks = [...along.filter((_, i) => rejected[i])].map((place) => ({ place }));
  const [least, most] = rangeOf([0, ...rangeOf(after)]);
  const margin = (most - least) / 2;
  const series = [
    { values: before, colour: "travel", name: "as measured" },
    { values: after, colour: "cut", name: "faired" },
  ];
  new Chart(find("#curvature canvas"), along, series, ["distance, mm", "1/mm"], [least - margin, most + margin]);
}

openPage((/** @type {{points: Points, slopes?: Slopes}} */ { points, slopes }) => {
  find(slopes ? "#section" : "#reflections").hidden = true;
  find("#support").hidden = !slopes;
  find("#spread").classList.toggle("wide", Boolean(slopes));
  find("#spread canvas").classList.toggle("chart", Boolean(slopes));
  const kept = points.residual.filter((_, i) => !points.rejected[i]);
  const deviation = Math.max(Math.sqrt(kept.reduce((sum, off) => sum + off * off, 0) / kept.length) || 0, 1e-4);
  new ResidualMap(find("#residuals canvas"), points, 2.5 * deviation);
  find("#least").textContent = `−${(2.5 * deviation).toPrecision(2)}`;
  find("#most").textContent = `+${(2.5 * deviation).toPrecision(2)} mm`;
  showSpread(kept, 4 * deviation);
  if (!slopes) return showCurve(points, 4 * deviation);
  showReflections(slopes);
  new SupportMap(find("#support canvas"), slopes);
  find("#limit").textContent = `${slopes.guessLimit.toPrecision(2)} mm`;
});
