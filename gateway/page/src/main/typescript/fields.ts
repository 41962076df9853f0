/**
 * The controls of a form. Each writes only if the user has changed it, and then only its own
 * element, so whatever a form does not show stays as it was.
 */
import { button, type Child, capitalised, h, labelled, option, own } from "./dom.js";
import { codingText, summary, words } from "./fhir.js";
import { decimal, type Json, type JsonObject, object, objects, put, text } from "./json.js";

export interface Field {
  element: HTMLElement;
  write(owner: JsonObject): void;
}

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

export function field(
  label: string,
  control: Control,
  value: string,
  write: (owner: JsonObject, value: string) => void,
  hint?: Child,
): Field {
  control.value = value;
  // A control may normalise line breaks, which is not a change by the user.
  const initial = control.value;
  return {
    element: labelled(label, control, hint),
    write(owner) {
      if (control.value !== initial) {
        write(owner, control.value.trim());
      }
    },
  };
}

export function group(element: HTMLElement, fields: Field[]): Field {
  element.append(...fields.map((one) => one.element));
  return {
    element,
    write(owner) {
      for (const one of fields) {
        one.write(owner);
      }
    },
  };
}

export const grid = (...fields: Field[]) => group(h("div", { class: "grid" }), fields);

export const textInput = () => h("input", { dir: "auto", autocomplete: "off" });

export const dateInput = () =>
  h("input", {
    autocomplete: "off",
    pattern: "\\s*\\d{4}(-\\d\\d(-\\d\\d)?)?\\s*",
    placeholder: "YYYY or YYYY-MM-DD",
    title: "A year, YYYY-MM or YYYY-MM-DD",
  });

export function select(choices: Record<string, string>, current: string): HTMLSelectElement {
  const options = Object.entries(choices).map(([value, label]) => option(value, label));
  return h("select", {}, ...options, !Object.hasOwn(choices, current) && option(current, current));
}

export function primitive(label: string, control: Control, from: JsonObject, name: string): Field {
  return field(label, control, text(from[name]), (owner, value) => put(owner, name, value));
}

export function checkbox(label: string, from: JsonObject, name: string): Field {
  const box = h("input", { type: "checkbox", checked: from[name] === true });
  return {
    element: h("label", { class: "check" }, box, label),
    write(owner) {
      if (box.checked !== box.defaultChecked) {
        owner[name] = box.checked;
      }
    },
  };
}

/** The names under which an owner holds a choice such as onset[x]. */
export function choiceNames(owner: JsonObject, stem: string): string[] {
  return Object.keys(owner).filter((name) => new RegExp(`^_?${stem}[A-Z]`).test(name));
}

/** A choice holds one type, so a value replaces the others. No value removes only its own. */
export function putChoice(owner: JsonObject, stem: string, type: string, value: Json | undefined) {
  if (value !== undefined && value !== "") {
    for (const name of choiceNames(owner, stem)) {
      if (name.replace(/^_/, "") !== stem + type) {
        delete owner[name];
      }
    }
  }
  put(owner, stem + type, value);
}

/** Shows a choice's value if it has a type for which the form has no control. */
export function otherChoice(from: JsonObject, stem: string, ...shown: string[]): Child {
  const name = choiceNames(from, stem).find(
    (one) => !one.startsWith("_") && !shown.includes(one.slice(stem.length)),
  );
  return (
    name && h("span", {}, "Recorded as ", own(summary(from[name])), ". A value replaces that.")
  );
}

export function ageInput(): HTMLInputElement {
  return h("input", {
    inputmode: "decimal",
    autocomplete: "off",
    pattern: "\\s*(0|[1-9]\\d*)(\\.\\d+)?([eE][+\\-]?\\d+)?\\s*",
    title: "A number, such as 42 or 0.5",
  });
}

/** An Age keeps its unit and comparator, which the label shows. A new one is in years. */
export function age(label: string, control: Control, from: JsonObject, stem: string, hint?: Child) {
  const old = from[`${stem}Age`];
  const { value, unit, code, comparator } = object(old);
  const measure = [text(comparator), code === "a" || !old ? "years" : text(unit ?? code)];
  const years = { unit: "years", system: "http://unitsofmeasure.org", code: "a" };
  return field(
    `${label} (${measure.filter(Boolean).join(" ") || "no unit"})`,
    control,
    text(value),
    (owner, digits) =>
      putChoice(owner, stem, "Age", digits && { ...object(old ?? years), value: decimal(digits) }),
    hint,
  );
}

export interface Vocabulary {
  system: string;
  /** Displays by code, under the name of their group or under "". */
  groups: Record<string, Record<string, string>>;
}

/** A CodeableConcept as one code of a vocabulary. Its other codes and text go when that changes. */
export function coded(
  label: string,
  vocabulary: Vocabulary,
  from: Json | undefined,
  set: (owner: JsonObject, concept: JsonObject) => void,
  required = false,
): Field {
  const { system, groups } = vocabulary;
  const { coding, text: wording, _text, ...kept } = object(from);
  const mine = objects(coding).find((one) => one.system === system);
  const others = objects(coding).filter((one) => one !== mine);
  const displays: Record<string, string> = Object.assign({}, ...Object.values(groups));
  const code = text(mine?.code);
  const control = h(
    "select",
    { required: required && !from },
    (!required || !code) &&
      option("", from && !code ? "As recorded" : required ? "Choose" : "Not recorded"),
    code !== "" &&
      !Object.hasOwn(displays, code) &&
      option(code, capitalised(text(mine?.display)) || code),
  );
  for (const [name, codes] of Object.entries(groups)) {
    const options = Object.entries(codes).map(([one, display]) =>
      option(one, capitalised(display)),
    );
    control.append(...(name ? [h("optgroup", { label: name }, ...options)] : options));
  }
  const further = [text(wording), ...others.map(codingText)].filter(Boolean).join(", ");
  return field(
    label,
    control,
    code,
    (owner, chosen) =>
      set(
        owner,
        chosen ? { ...kept, coding: [{ system, code: chosen, display: displays[chosen] }] } : kept,
      ),
    further && h("span", {}, "Recorded as ", own(further), ". Another choice replaces that."),
  );
}

/** An element that repeats, with a row of fields for each entry. */
export function rows(
  from: JsonObject,
  name: string,
  fieldsOf: (entry: JsonObject) => Field[],
): Field {
  const noun = words(name);
  const entries = new Map<Field, JsonObject>();
  const holder = h("div");
  const append = (entry: JsonObject) => {
    const row = group(
      h("div", { class: "row", role: "group", "aria-label": capitalised(noun) }),
      fieldsOf(entry),
    );
    const remove = () => {
      entries.delete(row);
      row.element.remove();
      add.focus();
    };
    row.element.append(button(`Remove ${noun}`, remove, { class: "quiet remove" }));
    entries.set(row, entry);
    holder.append(row.element);
    return row.element;
  };
  const add = button(`Add a ${noun}`, () =>
    append({}).querySelector<HTMLElement>("input, textarea")?.focus(),
  );
  objects(from[name]).forEach(append);
  return {
    element: h("fieldset", {}, h("legend", {}, `${capitalised(noun)}s`), holder, add),
    write(owner) {
      const written = [...entries].map(([row, entry]) => {
        const copy = structuredClone(entry);
        row.write(copy);
        return copy;
      });
      put(
        owner,
        name,
        written.filter((entry) => Object.keys(entry).length > 0),
      );
    },
  };
}
