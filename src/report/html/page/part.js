// The part in a path view: its outlines, and the band in which the cut and the cutter's axis must lie.

/** @typedef {object} Outlines a drawing's contours one after another; a closed one repeats its first vertex
 * @property {Float64Array} x
 * @property {Float64Array} y
 * @property {Float64Array} bulge
 * @property {Float64Array} ends the vertex after each contour
 * @property {Uint8Array} closed */

/** @typedef {object} Operation
 * @property {number} drawing
 * @property {"outside" | "inside" | "either" | "along" | "none"} way where the cutter runs
 * @property {number} offset of the cutter's axis from the walls
 * @property {number} top
 * @property {number} floor */

/** @param {Plot} plot @param {Outlines} outlines @param {boolean} loopsOnly
 * @param {number[]} [window] leaves out the spans that are not near it @returns {Path2D} in pixels */
function outlinePath(plot, { x, y, bulge, ends, closed }, loopsOnly, window) {
  const path = new Path2D();
  const isOutside = (/** @type {number} */ i) => {
    const bow = Math.abs(bulge[i]) * Math.hypot(x[i + 1] - x[i], y[i + 1] - y[i]) / 2;
    return Math.max(x[i], x[i + 1]) + bow < window[0] || Math.max(y[i], y[i + 1]) + bow < window[1] ||
      Math.min(x[i], x[i + 1]) - bow > window[2] || Math.min(y[i], y[i + 1]) - bow > window[3];
  };
  ends.forEach((end, contour) => {
    if (loopsOnly && !closed[contour]) return;
    let pen = null;
    for (let i = contour ? ends[contour - 1] : 0; i + 1 < end; ++i) {
      if (window && isOutside(i)) {
        pen = null;
        continue;
      }
      const from = [plot.pixelX(x[i]), plot.pixelY(y[i])];
      const to = [plot.pixelX(x[i + 1]), plot.pixelY(y[i + 1])];
      if (!pen) path.moveTo(from[0], from[1]);
      else if (i + 2 < end && Math.abs(to[0] - pen[0]) + Math.abs(to[1] - pen[1]) < 0.5) continue;
      addSpan(path, from, to, bulge[i]);
      pen = to;
    }
  });
  return path;
}

/** @param {Path2D} path @param {number[]} from @param {number[]} to in pixels, with Y down @param {number} bulge */
function addSpan(path, from, to, bulge) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const bow = Math.abs(bulge) * Math.hypot(dx, dy) / 2;
  // Halving quarters the bow. The browser's own arcs lose their digits when the centre is far away.
  if (bow < 0.1) return path.lineTo(to[0], to[1]);
  const middle = [(from[0] + to[0] - dy * bulge) / 2, (from[1] + to[1] + dx * bulge) / 2];
  const half = bulge / (1 + Math.sqrt(1 + bulge * bulge));
  addSpan(path, from, middle, half);
  addSpan(path, middle, to, half);
}

class Part {
  /** @param {TapeData} data */
  constructor(data) {
    this.drawings = data.drawings;
    this.operations = data.operations;
    this.tolerance = data.tolerance;
    this.stock = data.stock;
    this.scratch = document.createElement("canvas");
  }

  /** @param {number} axis @returns {number[]} values that the whole part lies between */
  extremes(axis) {
    if (axis === 2) return this.operations.flatMap((operation) => [operation.top, operation.floor]);
    return this.drawings.filter((drawing) => drawing.x.length).flatMap((drawing) => rangeOf(axis ? drawing.y : drawing.x));
  }

  /** What lies under the path. @param {Plot} plot @param {number[]} plane @param {number[]} through a place */
  drawBody(plot, plane, through) {
    const pen = plot.pen;
    pen.fillStyle = colour("part");
    if (plane[1] === 2 && this.stock) return this.drawSection(plot, plane[0], through);
    if (plane[1] === 2) return;
    if (this.operations.length === 0 && this.stock) return this.drawRelief(plot);
    const solid = this.operations.filter(({ way }) => way === "outside" || way === "either");
    for (const drawing of new Set(solid.map((operation) => this.drawings[operation.drawing]))) {
      pen.fill(outlinePath(plot, drawing, true), "evenodd");
    }
  }

  /** A 3D part from above, lit from the upper left. @param {Plot} plot */
  drawRelief(plot) {
    const { columns, rows, heights, deviations, bounds, waste } = this.stock;
    const cell = [(bounds[3] - bounds[0]) / (columns - 1), (bounds[4] - bounds[1]) / (rows - 1)];
    if (!this.relief) {
      this.relief = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
      const image = new ImageData(columns, rows);
      const tint = channelsOf("part");
      heights.forEach((height, i) => {
        const [column, row] = [i % columns, Math.floor(i / columns)];
        const rise = (height - heights[column ? i - 1 : i]) / cell[0] - (height - heights[row ? i - columns : i]) / cell[1];
        const shade = 0.93 + 0.15 * Math.tanh(rise);
        image.data.set([...tint.map((level) => level * shade), deviations[i] === waste ? 0 : 255], 4 * ((rows - 1 - row) * columns + column));
      });
      this.relief.getContext("2d").putImageData(image, 0, 0);
    }
    plot.pen.drawImage(this.relief, plot.pixelX(bounds[0] - cell[0] / 2), plot.pixelY(bounds[4] + cell[1] / 2),
      columns * cell[0] * plot.scale[0], rows * cell[1] * plot.scale[1]);
  }

  /** The cut stock, sawn through the chosen place. @param {Plot} plot @param {number} across @param {number[]} through */
  drawSection(plot, across, through) {
    const { columns, rows, heights, bounds } = this.stock;
    const counts = [columns, rows];
    const depth = 1 - across;
    const share = (through[depth] - bounds[depth]) / (bounds[depth + 3] - bounds[depth]);
    const line = Math.round(clamp(share, 0, 1) * (counts[depth] - 1));
    const pen = plot.pen;
    pen.beginPath();
    pen.moveTo(plot.pixelX(bounds[across]), plot.pixelY(bounds[2]));
    for (let i = 0; i < counts[across]; ++i) {
      const place = bounds[across] + (bounds[across + 3] - bounds[across]) * i / (counts[across] - 1);
      pen.lineTo(plot.pixelX(place), plot.pixelY(heights[across ? i * columns + line : line * columns + i]));
    }
    pen.lineTo(plot.pixelX(bounds[across + 3]), plot.pixelY(bounds[2]));
    pen.fill();
  }

  /** Walls from above and floors from the side, with their bands once these are wide enough to see.
   * @param {Plot} plot @param {number[]} plane */
  drawWalls(plot, plane) {
    const pen = plot.pen;
    const band = 2 * this.tolerance * plot.scale[0];
    const showsBands = band >= 1.5;
    const paths = [];
    if (plane[1] === 2) {
      for (const floor of new Set(this.operations.map((operation) => operation.floor))) {
        paths.push(new Path2D(`M0 ${plot.pixelY(floor)}H${plot.width}`));
      }
    } else {
      paths.push(...this.drawings.map((drawing) => outlinePath(plot, drawing, false, plot.window(this.tolerance))));
      if (showsBands) for (const operation of this.operations) this.drawAxisBand(plot, operation);
    }
    pen.setLineDash([]);
    pen.lineCap = "round";
    for (const path of paths) {
      if (showsBands) Object.assign(pen, { strokeStyle: colour("band"), lineWidth: band }).stroke(path);
      Object.assign(pen, { strokeStyle: colour("wall"), lineWidth: 1 }).stroke(path);
    }
  }

  /** All that is within offset + tolerance of the walls, less what is within offset - tolerance, less the part's side.
   * @param {Plot} plot @param {Operation} operation */
  drawAxisBand(plot, { drawing, way, offset }) {
    if (offset === 0) return;
    const pen = Object.assign(this.scratch, { width: plot.canvas.width, height: plot.canvas.height }).getContext("2d");
    pen.scale(devicePixelRatio, devicePixelRatio);
    const walls = outlinePath(plot, this.drawings[drawing], true, plot.window(offset + this.tolerance));
    Object.assign(pen, { lineJoin: "round", lineCap: "round", strokeStyle: colour("band") });
    pen.lineWidth = 2 * (offset + this.tolerance) * plot.scale[0];
    pen.stroke(walls);
    Object.assign(pen, { globalCompositeOperation: "destination-out", strokeStyle: "#000" });
    pen.lineWidth = 2 * Math.max(offset - this.tolerance, 1e-6) * plot.scale[0];
    pen.stroke(walls);
    if (way === "inside") pen.globalCompositeOperation = "destination-in";
    if (way !== "either") pen.fill(outlinePath(plot, this.drawings[drawing], true), "evenodd");
    plot.pen.drawImage(this.scratch, 0, 0, plot.width, plot.height);
  }
}
