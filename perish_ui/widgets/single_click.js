// The second click of a double click on Remove would land on the next item's button, which has moved into its place.
if (!window.perishSingleClicks) {
  window.perishSingleClicks = true;
  const DOUBLE_TAP_MS = 400; // a finger's taps are not counted in `detail`
  let last = -Infinity;
  document.addEventListener("click", (event) => {
    if (!event.target.closest?.("[class*=st-key-remove-] button")) return;
    if (event.detail > 1 || event.timeStamp - last < DOUBLE_TAP_MS) event.stopPropagation();
    else last = event.timeStamp;
  }, { capture: true });
}
