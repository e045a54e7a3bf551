// Curves over one axis, such as time, which alone is dragged and zoomed.

/** @typedef {object} Series
 * @property {ArrayLike<number>} values
 * @property {string} colour its name in the style sheet
 * @property {string} [name] for the legend
 * @property {boolean} [steps] each value holds from the place before it */

class Chart extends Plot {
  /** @param {HTMLCanvasElement} canvas @param {ArrayLike<number>} places in rising order @param {Series[]} series
   * @param {string[]} names of the two axes @param {number[]} [range] of values, if not all are to be shown */
  constructor(canvas, places, series, names, range) {
    super(canvas);
    Object.assign(this, { places, series, names });
    /** @type {(place: number) => void} */
    this.onChoose = () => {};
    /** @type {{place: number, number?: number, severity?: string}[]} */
    this.marks = [];
    /** @type {number[] | null} the chosen stretch */
    this.chosen = null;
    const [least, most] = range ?? rangeOf([0, ...series.flatMap((one) => rangeOf(one.values))]);
    const [first, last] = rangeOf(places);
    this.scale = [(this.width - 70) / (last - first || 1), (this.height - 50) / (most - least || 1)];
    this.widest = this.scale[0];
    this.centre = [(first + last) / 2 - 15 / this.scale[0], (least + most) / 2 + 3 / this.scale[1]];
    // A chart is as wide as the page, so it takes the wheel only once it has been clicked.
    canvas.addEventListener("wheel", (event) => document.activeElement !== canvas && event.stopImmediatePropagation(), {
      capture: true,
    });
  }

  /** @param {number[]} centre @param {number} scale */
  look(centre, scale) {
    this.centre = [centre[0], this.centre[1]];
    this.scale[0] = clamp(scale, this.widest / 4, this.widest * 1e7);
    this.redraw();
  }

  /** @param {number} factor @param {number} x */
  zoomBy(factor, x) {
    super.zoomBy(factor, x, this.height / 2);
  }

  /** @param {number} x */
  click(x) {
    this.onChoose(this.placeOf(x, 0)[0]);
  }

  /** @param {number} start @param {number} end */
  choose(start, end) {
    this.chosen = [start, end];
    if (this.pixelX(end) < 0 || this.pixelX(start) > this.width) this.centre[0] = start;
    this.redraw();
  }

  draw() {
    const pen = this.pen;
    this.drawGrid();
    if (this.chosen) {
      const [left, right] = this.chosen.map((place) => clamp(this.pixelX(place), -9, this.width + 9));
      pen.fillStyle = `${colour("chosen")}50`;
      pen.fillRect(left - 1, 0, right - left + 2, this.height);
    }
    for (const series of this.series) this.drawSeries(series);
    for (const mark of this.marks) {
      const tint = colour(mark.severity === "caution" ? "caution" : "gouge");
      pen.fillStyle = tint;
      pen.fillRect(this.pixelX(mark.place) - 0.75, 0, 1.5, this.height);
      if (mark.number) this.label(String(mark.number), this.pixelX(mark.place) + 4, 11, "left", tint);
    }
    this.drawScales(this.names[0], this.names[1]);
    let right = this.width - 2;
    for (const series of this.series.filter((one) => one.name).reverse()) {
      this.label(`— ${series.name}`, right, 11, "right", colour(series.colour));
      right -= pen.measureText(series.name).width + 28;
    }
  }

  /** Where many values share a column of pixels, only their extremes are drawn. @param {Series} series */
  drawSeries({ values, steps, colour: name }) {
    const [left, , right] = this.window();
    const last = Math.min(countBelow(this.places, right), values.length - 1);
    const heightOf = (/** @type {number} */ i) => clamp(this.pixelY(values[i]), -1e4, 1e4);
    this.pen.beginPath();
    let x = NaN;
    for (let i = Math.max(countBelow(this.places, left) - 1, 0); i <= last;) {
      if (steps) this.pen.lineTo(x, heightOf(i));
      x = this.pixelX(this.places[i]);
      let [top, bottom] = [heightOf(i), heightOf(i)];
      this.pen.lineTo(x, top);
      for (++i; i <= last && this.pixelX(this.places[i]) < x + 0.5; ++i) {
        top = Math.min(top, heightOf(i));
        bottom = Math.max(bottom, heightOf(i));
      }
      if (top < bottom) for (const y of [top, bottom, heightOf(i - 1)]) this.pen.lineTo(x, y);
    }
    this.stroke(colour(name), name === "travel" ? 0.4 : 1);
  }
}
