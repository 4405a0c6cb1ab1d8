// Streamlit puts a popover's panel at the end of the document and leaves the focus behind. This brings the focus in and
// keeps Tab there; Escape still closes the panel and takes the focus back to its button.
{
  const panel = document.currentScript.closest("[data-testid=stPopoverBody]");
  panel.tabIndex = -1;
  panel.focus({ preventScroll: true });
  panel.onkeydown = (event) => {
    if (event.key !== "Tab") return;
    const stops = [...panel.querySelectorAll("a[href], button:enabled, input")].filter((each) => each.tabIndex >= 0);
    const [first, last] = event.shiftKey ? [stops.at(-1), stops[0]] : [stops[0], stops.at(-1)];
    if (event.target !== last && event.target !== panel) return;
    event.preventDefault();
    first?.focus();
  };
}
