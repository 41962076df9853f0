import { capitalised, muted, own, table } from "./dom.js";
import { summary, words } from "./fhir.js";
import { type JsonObject, stringify } from "./json.js";

/** Three states of one record: as the form opened it, as the user left it, and as it is stored now. */
export interface Versions {
  opened: JsonObject;
  mine: JsonObject;
  theirs: JsonObject;
}

/** The element that a property belongs to: `_bornDate` and `bornString` are both `born`. */
function elementOf(property: string): string {
  return property.replace(/^_/, "").replace(/^(born|age|deceased)[A-Z]\w*$/, "$1");
}

function pick(record: JsonObject, element: string): JsonObject {
  const properties = Object.keys(record).filter((property) => elementOf(property) === element);
  return Object.fromEntries(properties.sort().map((property) => [property, record[property]]));
}

export function changes(from: JsonObject, to: JsonObject): string[] {
  return [...new Set(Object.keys({ ...from, ...to }).map(elementOf))].filter(
    (element) =>
      element !== "meta" && stringify(pick(from, element)) !== stringify(pick(to, element)),
  );
}

/** Their version, with the user's changes to the elements that they left alone. */
export function merged({ opened, mine, theirs }: Versions): JsonObject {
  const taken = changes(opened, theirs);
  const free = changes(opened, mine).filter((element) => !taken.includes(element));
  const kept = Object.entries(theirs).filter(([property]) => !free.includes(elementOf(property)));
  return Object.assign(Object.fromEntries(kept), ...free.map((element) => pick(mine, element)));
}

export function conflictTable({ opened, mine, theirs }: Versions): HTMLElement {
  const [byMe, byThem] = [changes(opened, mine), changes(opened, theirs)];
  const shown = (record: JsonObject, element: string, changed: string[]) =>
    changed.includes(element)
      ? own(
          summary(Object.values(pick(record, element)).map((value) => value ?? null)) || "Removed",
        )
      : muted("Unchanged");
  return table(
    "Conflicting changes",
    ["Element", "Their change", "Your change", "The form now has"],
    changes(mine, theirs).map((element) => [
      capitalised(words(element)),
      shown(theirs, element, byThem),
      shown(mine, element, byMe),
      byThem.includes(element) ? "Theirs" : "Yours",
    ]),
  );
}
