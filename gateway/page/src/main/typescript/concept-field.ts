import { button, fill, h, labelled, newId, option, own } from "./dom.js";
import { CODE_SYSTEMS, codingText, conceptText, SNOMED } from "./fhir.js";
import { type Field, textInput } from "./fields.js";
import { type JsonObject, object, objects, put, stringify } from "./json.js";

/** SNOMED CT codes by name. */
export type Suggestions = ReadonlyMap<string, string>;

/** An entry's `code`: words, and every code that goes with them, so that none stays unseen. */
export function conceptField(label: string, entry: JsonObject, suggestions: Suggestions): Field {
  const concept = object(entry.code);
  const names = h(
    "datalist",
    { id: newId() },
    ...[...suggestions.keys()].map((name) => option(name, "")),
  );
  const wording = textInput();
  wording.setAttribute("list", names.id);
  wording.value = conceptText(concept);
  wording.required = !entry.code;
  const initial = wording.value;
  const stored = objects(concept.coding);
  let codings = stored;
  let suggested: JsonObject | undefined;

  const chips = h("div", { class: "codes", "aria-live": "polite" });
  const chip = (coding: JsonObject) => {
    const remove = () => {
      show(codings.filter((other) => other !== coding));
      wording.focus();
    };
    const name = `Remove the code ${codingText(coding)}`;
    return h(
      "span",
      { class: "chip" },
      own(codingText(coding)),
      button("×", remove, { "aria-label": name }),
    );
  };
  const show = (next: JsonObject[]) => {
    codings = next;
    const doubtful = wording.value !== initial && codings.some((one) => stored.includes(one));
    fill(
      chips,
      ...codings.map(chip),
      doubtful &&
        h(
          "p",
          { class: "caution" },
          "The codes decide what is counted. Remove any that no longer fit.",
        ),
    );
  };
  wording.addEventListener("input", () => {
    const rest = codings.filter((one) => one !== suggested);
    const typed = wording.value.trim().toLowerCase();
    const code = [...suggestions].find(([name]) => name.toLowerCase() === typed)?.[1];
    suggested =
      code && !rest.some((one) => one.code === code) ? { system: SNOMED, code } : undefined;
    show(suggested ? [...rest, suggested] : rest);
  });
  show(codings);

  const system = h("select", {}, ...[...CODE_SYSTEMS].map(([url, name]) => option(url, name)));
  const code = textInput();
  const adder = h(
    "details",
    {},
    h("summary", {}, "Add a code"),
    h("div", { class: "grid" }, labelled("Code system", system), labelled("Code", code)),
  );

  return {
    element: h("div", { class: "concept" }, labelled(label, wording), names, chips, adder),
    write(owner) {
      const typed = code.value.trim();
      const all = typed ? [...codings, { system: system.value, code: typed }] : codings;
      const next = { ...concept };
      const recoded = stringify(all) !== stringify(stored);
      if (recoded) {
        put(next, "coding", all);
      }
      // The words may have come from the display of a code that is now gone.
      if (wording.value !== initial || (recoded && conceptText(next) !== conceptText(concept))) {
        put(next, "text", wording.value.trim());
      }
      put(owner, "code", next);
    },
  };
}
