// Light or dark: the system's choice until the reader makes one.
function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
}

function toggleTheme() {
  setTheme(document.documentElement.dataset.theme !== "dark");
  try {
    localStorage.setItem("imslab-theme", document.documentElement.dataset.theme);
  } catch {
    // A browser may refuse storage to a local file; the choice then lasts for this page.
  }
}

function storedTheme() {
  try {
    return localStorage.getItem("imslab-theme");
  } catch {
    return null;
  }
}

setTheme(storedTheme() ? storedTheme() === "dark" : matchMedia("(prefers-color-scheme: dark)").matches);
document.getElementById("theme").addEventListener("click", toggleTheme);
