// Chooses what a slider spans. The schema's limits are mostly far too wide to slide through.

/** @typedef {{ valueAt: (share: number) => number, shareOf: (value: number) => number }} Scale */

/**
 * Shares, angles and small counts get their whole range, and the rest some room about the value.
 * @param {number} minimum
 * @param {number} maximum
 * @param {number} value
 */
function linearSpan(minimum, maximum, value) {
  const span = maximum - minimum;
  if (span <= 1 || (span <= 100 && Math.abs(value) >= span / 12)) return [minimum, maximum];
  const size = Math.abs(value) || 300;
  return [value > 0 ? -size : -3 * size, value < 0 ? size : 3 * size];
}

/**
 * @param {{ minimum: number, maximum: number }} limits
 * @param {number} value Where the slider starts.
 * @param {boolean} isWhole
 * @returns {Scale}
 */
export function scaleFor({ minimum, maximum }, value, isWhole) {
  const isLogarithmic = minimum > 0 && maximum / minimum > 500 && value > 0;
  const [low, high] = isLogarithmic ? [value / 10, value * 10] : linearSpan(minimum, maximum, value);
  const [forth, back] = isLogarithmic ? [Math.log, Math.exp] : [Number, Number];
  const [from, to] = [forth(Math.max(low, minimum)), forth(Math.min(high, maximum))];
  const decimals = Math.min(Math.max(2 - Math.floor(Math.log10(to - from)), 0), 20);
  const tidy = (/** @type {number} */ own) => Number(isLogarithmic ? own.toPrecision(3) : own.toFixed(decimals));
  return {
    valueAt(share) {
      const own = tidy(back(from + (to - from) * share));
      return Math.min(Math.max(isWhole ? Math.round(own) : own, minimum), maximum);
    },
    shareOf: (own) => (forth(own) - from) / (to - from),
  };
}
