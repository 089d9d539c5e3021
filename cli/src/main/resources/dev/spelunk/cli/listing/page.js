addEventListener("DOMContentLoaded", () => {
  const body = document.querySelector("tbody");
  const original = [...body.rows];
  const headings = [...document.querySelectorAll("th")];
  const text = new Intl.Collator(undefined, { numeric: true });
  const compare = (a, b) => a.dataset.value && b.dataset.value
    ? a.dataset.value - b.dataset.value
    : text.compare(a.textContent, b.textContent);
  document.getElementById("count").textContent = ` · ${original.length} ${original.length === 1 ? "row" : "rows"}`;
  headings.forEach((heading, column) => {
    if (original.some(row => row.cells[column].dataset.value)) heading.className = "number";
    // Each click goes on: ascending, descending, as printed.
    heading.addEventListener("click", () => {
      const next = { none: "ascending", ascending: "descending" }[heading.getAttribute("aria-sort") ?? "none"];
      headings.forEach(each => each.removeAttribute("aria-sort"));
      if (next) heading.setAttribute("aria-sort", next);
      const sign = { ascending: 1, descending: -1 }[next] ?? 0;
      const sorted = document.createDocumentFragment();
      body.replaceChildren();
      [...original].sort((a, b) => sign * compare(a.cells[column], b.cells[column])).forEach(row => sorted.append(row));
      body.append(sorted);
    });
  });
});
