// @ts-check
// PageDown and PageUp, which a presenter's clicker sends, move through a lesson.

const DIRECTIONS = new Map([["PageDown", "forward"], ["PageUp", "back"]]);

/**
 * @param {(direction: string) => void} turn
 * @param {AbortSignal} [signal]
 */
export function turnOnClicker(turn, signal) {
  /** @param {KeyboardEvent} event */
  function pressed(event) {
    const direction = DIRECTIONS.get(event.key);
    if (!direction || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
    if (event.target instanceof HTMLTextAreaElement && !event.target.readOnly) return; // There the keys scroll the text.
    // A slider that was just dragged has the focus, and would take the key for itself.
    event.stopPropagation();
    event.preventDefault();
    if (!event.repeat) turn(direction);
  }
  addEventListener("keydown", pressed, { capture: true, signal });
}
