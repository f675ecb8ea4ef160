// Narrows the page to some papers, so that they can be printed alone. An id must match whole: c1 is not c10.

const papers = [...document.querySelectorAll("article")];
const [only, shown, printButton] = ["only", "shown", "print"].map((id) => document.getElementById(id));

only.oninput = () => {
  const text = only.value.trim().toLowerCase();
  const wanted = new Set([text, ...text.split(",").map((id) => id.trim())]);
  for (const paper of papers) paper.hidden = text !== "" && !wanted.has(paper.querySelector("h2").textContent.toLowerCase());
  shown.textContent = text && `${papers.filter((paper) => !paper.hidden).length} of ${papers.length} shown`;
};
printButton.onclick = () => print();
