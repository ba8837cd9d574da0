// Making elements. Text enters the page as text only.

/** @type {(name: string, ...children: (string | Node)[]) => HTMLElement} */
export function element(name, ...children) {
  const made = document.createElement(name);
  made.append(...children);
  return made;
}

/** @type {(name: string, attributes: Record<string, string | number>, text?: string) => SVGElement} */
export function shape(name, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, String(value));
  made.textContent = text;
  return made;
}

/** @type {(text: string, action: () => void) => HTMLElement} */
export function button(text, action) {
  const made = element("button", text);
  made.addEventListener("click", action);
  return made;
}

/** @type {(head: string[], rows: (string | number)[][]) => HTMLElement} */
export function table(head, rows) {
  const body = rows.map((row) => element("tr", ...row.map((cell) => element("td", String(cell)))));
  return element("table", element("tr", ...head.map((name) => element("th", name))), ...body);
}
