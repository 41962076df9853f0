import { h } from "./dom.js";
import { parseXml } from "./xml.js";

/** Shows one of the server's pictures. With `choose`, each person in it is a button. */
export function drawing(name: string, source: string, choose?: (person: DOMStringMap) => void) {
  const svg = parseXml(source);
  if (!(svg instanceof SVGSVGElement)) {
    throw new Error("The server's reply is not a picture.");
  }
  const width = Number(svg.getAttribute("width"));
  const frame = h(
    "div",
    { class: "drawing", role: "group", "aria-label": name, tabindex: "0" },
    svg,
  );
  frame.style.setProperty("--width", `${width}px`);
  if (choose) {
    for (const person of svg.querySelectorAll<SVGGElement>("g.person")) {
      makeButton(person, () => choose(person.dataset));
      person.dataset.focus = `${name} ${person.dataset.person}`;
    }
  }
  const shown = new ResizeObserver(() => {
    shown.disconnect();
    centre(frame, svg.querySelector('[data-person="proband"]') ?? svg);
  });
  shown.observe(frame);
  return frame;
}

function makeButton(person: SVGGElement, action: () => void): void {
  person.setAttribute("role", "button");
  person.setAttribute("tabindex", "0");
  // The title names the button. Where nothing is written, some tools look only for a label.
  if (!person.querySelector("text")) {
    person.setAttribute("aria-label", person.querySelector("title")?.textContent ?? "");
  }
  person.addEventListener("click", action);
  person.addEventListener("keydown", (event) => {
    if (event.key === "Enter" || event.key === " ") {
      event.preventDefault();
      action();
    }
  });
}

function centre(frame: HTMLElement, on: Element): void {
  const inner = on.getBoundingClientRect();
  const outer = frame.getBoundingClientRect();
  frame.scrollLeft += inner.left + inner.width / 2 - (outer.left + outer.width / 2);
}
