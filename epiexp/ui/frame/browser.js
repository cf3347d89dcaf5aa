// Two things that every page needs of the browser.

/** Browsers give plain http, as on a classroom's network, no clipboard. The old way still works there. */
function lendClipboard() {
  const writeText = async (value) => {
    const before = document.activeElement;
    const box = Object.assign(document.createElement("textarea"), { value, readOnly: true, style: "position: fixed; opacity: 0" });
    (before.closest("[role=dialog]") ?? document.body).append(box); // a dialog keeps the focus within itself
    box.select();
    const copied = document.execCommand("copy");
    box.remove();
    before.focus();
    if (!copied) throw new Error("The browser did not copy");
  };
  if (!navigator.clipboard) Object.defineProperty(navigator, "clipboard", { value: { writeText } });
}

/** A server that has restarted knows no controls until it has drawn the page, and would lose the first move. */
function redrawOnReconnecting(redraw) {
  const app = document.querySelector("[data-test-connection-state]");
  const watcher = new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && redraw());
  watcher.observe(app, { attributeFilter: ["data-test-connection-state"] });
  return () => watcher.disconnect();
}

export default function ({ setTriggerValue }) {
  lendClipboard();
  return redrawOnReconnecting(() => setTriggerValue("reconnected", true));
}
