// The link to hand in. Its name is read from the box as it is typed, since the server hears of it only after a tap elsewhere.
export default function ({ data, parentElement }) {
  const [button, shown] = parentElement.querySelectorAll("input, button");
  const nameBox = () => document.querySelector("[class*=st-key-game-player] input");
  const update = () => {
    const link = new URL(data.link, location.href);
    const name = (nameBox()?.value ?? "").replace(/[\s\p{Cc}]+/gu, " ").trim();
    const player = name && `${new URLSearchParams({ player: name })}&`;
    const text = link.href.replace("&moves=", () => `&${player}moves=`);
    if (shown.value !== text) [shown.value, button.textContent] = [text, "Copy my link"];
  };
  shown.onfocus = () => shown.select();
  button.onclick = async () => {
    update();
    shown.select();
    // A school's own server has no https, and so no `navigator.clipboard`.
    const copied = document.execCommand("copy") || (await navigator.clipboard?.writeText(shown.value).then(() => true, () => false));
    button.textContent = copied ? "Copied" : "Copy it by hand";
  };
  update();
  document.addEventListener("input", update);
  return () => document.removeEventListener("input", update);
}
