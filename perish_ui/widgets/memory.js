// The browser's half of memory.py. It outlives a change of page in `window.perishMemory`.
const shared = (window.perishMemory ??= { done: new Map(), unsaved: new Set() });
shared.warn ??= (event) => shared.unsaved.size && event.preventDefault();
addEventListener("beforeunload", shared.warn);

function stampOf(text) {
  try {
    return String(JSON.parse(text).stamp);
  } catch {
    return "";
  }
}

// Brings the record up to date, and returns what the server has yet to hear, if anything.
function keep(data) {
  const { key, visit, content } = data;
  const stamp = `${visit}-${data.edition}`;
  const isDue = data.edition > 0 && shared.done.get(key) !== stamp;
  const found = localStorage.getItem(key);
  const isKnown = found === null || stampOf(found) === data.read || stampOf(found).startsWith(visit);
  if (!isKnown && !(isDue && data.discards)) {
    if (isDue && content) shared.unsaved.add(key);
    return data.isWanted && !data.isUnreadable ? { found } : null;
  }
  if (isDue && content) localStorage.setItem(key, `{"version":${data.version},"stamp":"${stamp}","content":${content}}`);
  else if (isDue) localStorage.removeItem(key);
  else if (found === null && content) return { found };
  shared.done.set(key, stamp);
  shared.unsaved.delete(key);
  return data.trouble ? { trouble: "" } : null;
}

export default function ({ data, parentElement, setStateValue }) {
  const update = () => {
    let report;
    try {
      report = keep(data);
    } catch (error) {
      const trouble = error.name === "QuotaExceededError" ? "full" : "refused";
      shared.unsaved[data.content ? "add" : "delete"](data.key);
      report = data.content && trouble !== data.trouble ? { trouble } : null;
    }
    // An element never sends the same report twice, since each one stops the run that is under way.
    const news = JSON.stringify([data.visit, data.reports, report]);
    if (report && parentElement.told !== news) {
      parentElement.told = news;
      setStateValue("report", report);
    }
  };
  const onStorage = ({ key }) => (key === data.key || key === null) && update();
  removeEventListener("storage", shared[data.key]);
  addEventListener("storage", (shared[data.key] = onStorage));
  update();
  return () => removeEventListener("storage", onStorage);
}
