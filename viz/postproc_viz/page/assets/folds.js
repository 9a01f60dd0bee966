{
  const passing = [...document.querySelectorAll(".calculation.passing")];
  const folded = () => passing.filter((one) => !one.open);
  const set = (some, open) => some.forEach((one) => (one.open = open));
  const reveal = (hash) => document.getElementById(hash.slice(1))?.closest("details")?.setAttribute("open", "");
  const button = document.getElementById("unfold");
  button.hidden = false;
  button.onclick = () => set(passing, folded().length > 0);
  addEventListener("click", (event) => reveal(event.target.closest("a")?.hash ?? ""));
  reveal(location.hash);
  // For browsers whose style sheets cannot open a fold in print.
  let opened = [];
  addEventListener("beforeprint", () => set((opened = folded()), true));
  addEventListener("afterprint", () => set(opened, false));
}
