// Numbers sort largest first and text from A; a second click reverses. Empty cells stay last.
for (const table of document.querySelectorAll("table.sortable")) {
    const heads = [...table.tHead.rows[0].cells];
    const body = table.tBodies[0];
    const collator = new Intl.Collator("en", { numeric: true });
    heads.forEach((head, column) => head.addEventListener("click", () => {
        const isText = head.classList.contains("t");
        const before = head.getAttribute("aria-sort");
        const ascending = before ? before === "descending" : isText;
        const compare = isText ? collator.compare : (left, right) => left - right;
        const rows = [...body.rows].map(row => ({ row, key: row.cells[column].textContent.trim() }));
        rows.sort((left, right) => (left.key === "") - (right.key === "") || (ascending ? 1 : -1) * compare(left.key, right.key));
        body.replaceChildren(...rows.map(entry => entry.row));
        heads.forEach(other => other.removeAttribute("aria-sort"));
        head.setAttribute("aria-sort", ascending ? "ascending" : "descending");
    }));
}
