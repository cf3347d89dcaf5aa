// @ts-check
// Read a number as a student types it. The tests hold this to `lessons/answers.py`.

const PLAIN_NUMBER = /^[-+]?(\d{1,15}([.,]\d{1,20})?|[.,]\d{1,20})([eE][-+]?\d{1,2})?$/;
const WITH_THOUSANDS = /^[-+]?[1-9]\d{0,2}([, ]\d{3}){1,4}(\.\d+)?$/;

/**
 * Read a number such as "0,5", "1,200" or "31 %". Anything else gives NaN.
 * @param {string} text
 */
export function readNumber(text) {
  const plain = text.slice(0, 100).replaceAll("−", "-").replace(/\s+/g, " ");
  const digits = plain.match(/^\D*?([-+]?[.,]?\d(?:[\d.,eE+\- ]*\d)?)\D*$/)?.[1] ?? "";
  if (WITH_THOUSANDS.test(digits)) return Number(digits.replace(/[, ]/g, ""));
  return PLAIN_NUMBER.test(digits) ? Number(digits.replace(",", ".")) : NaN;
}
