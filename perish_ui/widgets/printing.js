// Prints a sheet in place of the page. It joins the page itself, since some phones print a frame's parent instead of
// the frame; a shadow root keeps the two sets of styles apart.
const ONLY_THE_SHEET = `
  #perish-sheet { display: none; }
  @media print {
    @page { margin: 12mm; }
    html, body { height: auto !important; overflow: visible !important; background: #fff !important; color-scheme: light; }
    body > :not(#perish-sheet) { display: none !important; }
    #perish-sheet { all: initial; display: block; }
  }`;

const printSheet = ({ id, html }) => {
  if (window.perishPrinted === id) return; // one dialogue for one click, however often the element is drawn
  window.perishPrinted = id;
  document.getElementById("perish-sheet")?.remove();
  const sheet = new DOMParser().parseFromString(html, "text/html");
  const host = Object.assign(document.createElement("div"), { id: "perish-sheet" });
  host.append(Object.assign(document.createElement("style"), { textContent: ONLY_THE_SHEET }));
  host.attachShadow({ mode: "open" }).append(...sheet.querySelectorAll("head > style, main"));
  document.body.append(host);
  // A phone reports the end of printing before it has read the page, so the sheet stays until the visitor is back.
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, () => host.remove(), { once: true, capture: true });
  setTimeout(() => window.print());
};
