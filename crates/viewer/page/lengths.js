// Lengths as people write them. World units are taken for metres.

/** @type {Record<string, number>} */
const METRES_OF_UNIT = { "": 1, m: 1, km: 1000, cm: 0.01 };

/**
 * @param {number} metres
 * @param {number} [digits]
 */
export function spelledLength(metres, digits = 3) {
  const unit = metres >= 1000 ? "km" : "m";
  return `${Number((metres / METRES_OF_UNIT[unit]).toPrecision(digits))} ${unit}`;
}

/**
 * It is NaN for anything but a number above 0 and a unit. A comma could be either of two things, so it is refused.
 * @param {string} text
 */
export function parsedLength(text) {
  const [, number, unit] = /^\s*([\d.]+(?:e[+-]?\d+)?)\s*([kc]?m|)\s*$/.exec(text.toLowerCase()) ?? [];
  return Number(number) * METRES_OF_UNIT[unit] || NaN;
}
