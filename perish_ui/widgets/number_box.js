// Gives the text boxes that hold numbers what the browser's own number box has: a phone's number pad, and arrow keys.
if (!window.perishNumberBoxes) {
  window.perishNumberBoxes = true;
  // Some phones' pads have no minus, so a box that may need one keeps the whole keyboard.
  const askForPads = () => {
    for (const box of document.querySelectorAll("input[autocomplete^=section-step_]:not([inputmode])")) {
      box.inputMode = "decimal";
    }
  };
  askForPads();
  new MutationObserver(askForPads).observe(document.body, { childList: true, subtree: true });

  // A table edits its cell in a box elsewhere in the document, so the table that was last in use is asked for the column.
  let table;
  document.addEventListener("focusin", ({ target }) => {
    table = target.closest?.("[data-testid=stDataFrame]") ?? table;
    if (!target.matches?.(".gdg-input")) return;
    const column = table?.querySelector("td[aria-selected=true]")?.getAttribute("aria-colindex");
    if (table?.querySelector(`th[aria-colindex="${column}"]`)?.textContent.endsWith("\u2060")) target.inputMode = "decimal";
  });

  const setText = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value").set;
  document.addEventListener("keydown", (event) => {
    const box = event.target;
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    const [, sign, step] = box.getAttribute?.("autocomplete")?.match(/^section-(step|signed)_(\S+)/) ?? [];
    if (!direction || !step || !Number.isFinite(Number(box.value))) return;
    event.preventDefault();
    const next = Number((Number(box.value) + direction * step).toPrecision(12));
    if (next < 0 && sign === "step") return;
    // A fourth decimal keeps 1.125 from being asked about as a thousand and more.
    setText.call(box, String(next).replace(/^-?[1-9]\d{0,2}\.\d{3}$/, "$&0"));
    box.dispatchEvent(new Event("input", { bubbles: true }));
    setTimeout(() => box.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true })));
  });
}
