// Turns the job's places and lengths, which may be percentages, into the world's, and back.

/** @typedef {number | string} Amount */

export class Chart {
  /** @param {{ origin: number[], size: number[] }} world */
  constructor({ origin, size }) {
    this.origin = origin;
    this.size = size;
    this.side = Math.max(...size);
  }

  /**
   * @param {Amount} amount
   * @param {number} [whole]
   */
  length(amount, whole = this.side) {
    return isShare(amount) ? (parseFloat(String(amount)) / 100) * whole : Number(amount);
  }

  /** @param {Amount[]} amounts */
  place(amounts) {
    return amounts.map((own, axis) => this.length(own, this.size[axis]) + (isShare(own) ? this.origin[axis] : 0));
  }

  /**
   * A percentage, so that the job means the same at any size; but a number where one stood.
   * @param {number} length
   * @param {Amount} [like]
   * @param {number} [whole]
   * @returns {Amount}
   */
  amount(length, like = "%", whole = this.side) {
    // To about a metre, and to a thousandth of a small map.
    const decimals = (/** @type {number} */ unit) =>
      Math.min(Math.max(Math.ceil(Math.log10(unit / Math.min(1, whole / 1000))), 0), 12);
    if (!isShare(like)) return Number(length.toFixed(decimals(1)));
    return `${Number(((100 * length) / whole).toFixed(decimals(whole / 100)))}%`;
  }

  /**
   * @param {number[]} place
   * @param {Amount[]} [like]
   */
  amounts(place, like = ["%", "%"]) {
    return place.map((own, axis) =>
      this.amount(own - (isShare(like[axis]) ? this.origin[axis] : 0), like[axis], this.size[axis]),
    );
  }

  /**
   * The nearest place that is at least a margin inside the map.
   * @param {number[]} place
   * @param {number} [margin]
   */
  inside(place, margin = 0) {
    return place.map((own, axis) => {
      const room = Math.max(this.size[axis] / 2 - margin, 0);
      const middle = this.origin[axis] + this.size[axis] / 2;
      return Math.min(Math.max(own, middle - room), middle + room);
    });
  }
}

/** @param {Amount} amount */
function isShare(amount) {
  return String(amount).trim().endsWith("%");
}
