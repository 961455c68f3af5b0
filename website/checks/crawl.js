// Follows every link from the first page. Returns the pages reached, the faults and every formula.
async (top) => {
  const pages = new Map();
  const faults = [];
  const formulas = new Set();

  async function open(url) {
    const isPage = url.endsWith(".html");
    const response = await fetch(url, { method: isPage ? "GET" : "HEAD" });
    if (!response.ok) return null;
    return new DOMParser().parseFromString(isPage ? await response.text() : "", "text/html");
  }

  pages.set(`${top}index.html`, await open(`${top}index.html`));
  for (const [here, page] of pages) {
    for (const node of page?.querySelectorAll(".math") ?? []) formulas.add(node.textContent.trim());
    for (const node of page?.querySelectorAll("[href], [src], [data-frames]") ?? []) {
      const link = node.getAttribute("href") ?? node.getAttribute("src") ?? node.dataset.frames;
      const url = new URL(link, here);
      const file = url.origin + url.pathname;
      if (!file.startsWith(top)) {
        if (node.tagName !== "A" || url.origin === location.origin) faults.push(`${here}: ${link} is outside`);
        continue;
      }
      if (!pages.has(file)) pages.set(file, await open(file));
      const anchor = decodeURIComponent(url.hash.slice(1));
      const target = pages.get(file);
      if (!target || (anchor && !target.getElementById(anchor))) faults.push(`${here}: ${link} is missing`);
    }
  }
  return { files: [...pages.keys()].map((url) => url.slice(top.length)), faults, formulas: [...formulas] };
};
