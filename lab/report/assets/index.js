// Searching the index: every word must be in a case's row, its suite or its checks.
const search = document.getElementById("search");

function applySearch() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  for (const row of document.querySelectorAll("tr")) {
    const text = `${row.textContent} ${row.dataset.words}`.toLowerCase();
    row.hidden = !words.every((word) => text.includes(word));
  }
  for (const suite of document.querySelectorAll("section"))
    suite.hidden = !suite.querySelector("tr:not([hidden])");
  document.getElementById("nothing").hidden = Boolean(document.querySelector("section:not([hidden])"));
}

search.addEventListener("input", applySearch);
addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== search) {
    event.preventDefault();
    search.focus();
  }
});
applySearch();
