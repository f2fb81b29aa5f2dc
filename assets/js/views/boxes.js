// A box for a quantity, and the slider beside it. What is typed stays as it is, and goes to the
// server's reader; a bare number is in the unit shown.

/** @import { Reading } from "../messages.js" */

const TYPING_PAUSE_MS = 600;
const ENDS_IN_A_UNIT = /(?:[\p{L}°%"″]|[λf][0₀])[\s.,;\]\p{Cf}]*$/u;
const ENDS_IN_A_SWITCHED_UNIT = /(?:mm|λ|°|sin θ)$/;

/** What each box holds. @type {WeakMap<Element, { text: string, typed?: { value: unknown, unit: string } }>} */
const held = new WeakMap();
/** The box whose text has yet to be taken. @type {{ box: HTMLInputElement, take: () => void } | null} */
let typing = null;
let timer = 0;

/** @param {string} text @param {string | undefined} stored @param {string | undefined} shown */
export function withUnit(text, stored, shown) {
  const isBare = shown !== stored && text.trim() && !ENDS_IN_A_UNIT.test(text);
  return isBare ? `${text.trim()} ${shown}` : text.trim();
}

/** For the store: a number if that is all that the text is. @param {string} text @param {string} stored @param {string} shown */
export function toValue(text, stored, shown) {
  const whole = withUnit(text, stored, shown);
  if (!whole) return null;
  return String(Number(whole)) === whole && Number.isFinite(Number(whole)) ? Number(whole) : whole;
}

/** Notes that the box's text stands for this value. @param {HTMLInputElement} box @param {unknown} value @param {string} unit */
export function claim(box, value, unit) {
  held.set(box, { text: box.value, typed: { value, unit } });
}

/** Calls `take` when the user pauses or leaves, if the text is new. @param {HTMLInputElement} box @param {() => void} take */
export function watch(box, take) {
  if (typing && typing.box !== box) flush();
  typing = { box, take };
  markUnit(box);
  clearTimeout(timer);
  timer = setTimeout(flush, TYPING_PAUSE_MS);
}

export function flush() {
  const { box, take } = typing ?? {};
  typing = null;
  if (box && box.value !== held.get(box)?.text) take?.();
}

/**
 * @param {HTMLInputElement} box @param {unknown} value @param {string} stored @param {string} unit
 * @param {unknown} read The value in the unit shown: null if it is wrong, undefined if not yet known.
 */
export function show(box, value, stored, unit, read) {
  const typed = held.get(box)?.typed;
  if (typing?.box === box || (typed && typed.value === value && typed.unit === unit)) return;
  const text = toText(value, stored, unit, read);
  if (text === undefined) return;
  if (box.value !== text) box.value = text;
  held.set(box, { text });
  markUnit(box);
}

/**
 * A range that does not hold the value grows to hold it, so that a step is only ever a step.
 * @param {HTMLInputElement} slider @param {Reading} reading @param {number | null} value
 */
export function showSlider(slider, { slider: range, limits = [-Infinity, Infinity] }, value) {
  slider.hidden = !range;
  if (!range || slider.matches(":active") || Number.isNaN(value)) return;
  const [start, stop, step] = range;
  const at = Math.min(Math.max(value ?? start, limits[0]), limits[1]);
  const isHeld = Number(slider.min) <= at && at <= Number(slider.max);
  if (slider.dataset.range !== String(range) || !isHeld) {
    const room = Math.max(stop - start, Math.abs(at)) / 2;
    const low = at < start ? Math.max(at - room, limits[0]) : start;
    const min = Number((start - step * Math.floor((start - low) / step)).toPrecision(10));
    const max = at > stop ? Math.min(at + room, limits[1]) : stop;
    Object.assign(slider, { min, max, step });
    slider.dataset.range = String(range);
  }
  slider.value = String(at);
  showFill(slider);
}

/** @param {HTMLInputElement} slider */
export function showFill(slider) {
  const [value, min, max] = [slider.value, slider.min, slider.max].map(Number);
  slider.style.setProperty("--filled", String((value - min) / (max - min)));
}

/** @param {unknown} value @param {string} stored @param {string} unit @param {unknown} read */
function toText(value, stored, unit, read) {
  if (value === null || value === undefined) return "";
  const converted = read === undefined ? undefined : [read].flat().join(", ");
  if (typeof value !== "string") {
    if (unit === stored) return [value].flat().join(", ");
    return read === null ? `${[value].flat().join(", ")} ${stored}` : converted;
  }
  if (unit && value.endsWith(` ${unit}`)) return value.slice(0, -unit.length - 1);
  if (!ENDS_IN_A_UNIT.test(value)) {
    if (unit === stored) return value;
    return read === null ? `${value} ${stored}` : converted;
  }
  return ENDS_IN_A_SWITCHED_UNIT.test(value) && read !== null ? converted : value;
}

/** Text with a unit of its own hides the one beside its box. @param {HTMLInputElement} box */
function markUnit(box) {
  box.classList.toggle("has-unit", ENDS_IN_A_UNIT.test(box.value));
}
