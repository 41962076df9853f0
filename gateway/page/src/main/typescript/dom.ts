export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | boolean | undefined>;

/** Builds an element. A string child is always text, never markup. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) {
      element.setAttribute(name, value === true ? "" : value);
    }
  }
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child) => child !== false && child !== undefined));
}

export function button(label: Child, action: () => unknown, attributes: Attributes = {}) {
  const element = h("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** Text from a record, which may run right to left without reordering what is around it. */
export function own(text: string): HTMLElement {
  return h("bdi", {}, text);
}

let lastId = 0;

export function newId(): string {
  return `id-${++lastId}`;
}

export function labelled(label: string, control: HTMLElement, hint?: Child): HTMLElement {
  control.id = newId();
  const note = hint ? h("p", { class: "hint", id: newId() }, hint) : undefined;
  if (note) {
    control.setAttribute("aria-describedby", note.id);
  }
  return h("div", { class: "field" }, h("label", { for: control.id }, label), control, note);
}

export function option(value: string, label: string): HTMLOptionElement {
  return h("option", { value }, label);
}

export function section(title: string, tools: Child, ...content: Child[]): HTMLElement {
  const heading = h("h2", { id: newId() }, title);
  return h(
    "section",
    { class: "card", "aria-labelledby": heading.id },
    h("div", { class: "card-head" }, heading, tools),
    ...content,
  );
}

/** On a phone each row becomes a block, whose cells carry their column's name. */
export function table(name: string, columns: string[], rows: Child[][]): HTMLElement {
  const cell = (content: Child, column: number) =>
    column === 0
      ? h("th", { scope: "row" }, content)
      : h("td", { "data-column": columns[column] }, content || undefined);
  return h(
    "table",
    { "aria-label": name },
    h("thead", {}, h("tr", {}, ...columns.map((column) => h("th", { scope: "col" }, column)))),
    h("tbody", {}, ...rows.map((row) => h("tr", {}, ...row.map(cell)))),
  );
}

export function lines(items: Child[]): HTMLElement | undefined {
  return items.length === 0
    ? undefined
    : h("ul", { class: "lines" }, ...items.map((item) => h("li", {}, item)));
}

export function muted(...content: Child[]): HTMLElement {
  return h("span", { class: "muted" }, ...content);
}

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** Tells screen readers, and briefly everyone else. */
export function announce(message: string): void {
  document.getElementById("status")?.replaceChildren(h("p", {}, message));
}
