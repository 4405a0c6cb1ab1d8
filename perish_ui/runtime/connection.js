// After a broken connection Streamlit runs the page again only if it knew of a run. An edit that was lost on its way,
// or whose reply was, would stay on the screen beside the old answer. So this presses R, the shortcut for Rerun, when
// Streamlit tells its host that it is connected. The key does nothing while a run is under way.
if (!window.perishReconnects) {
  window.perishReconnects = true;
  window.addEventListener("message", ({ source, data }) => {
    if (source !== window || data?.type !== "WEBSOCKET_CONNECTED") return;
    for (const type of ["keydown", "keyup"]) {
      document.body.dispatchEvent(new KeyboardEvent(type, { key: "r", code: "KeyR", bubbles: true }));
    }
  });
}
