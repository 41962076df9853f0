import { search } from "./api.js";
import { type Child, capitalised, count, h, labelled, lines, own, table } from "./dom.js";
import { nameOf, pathOf, resources, searchValue } from "./fhir.js";
import { type JsonObject, objects, text } from "./json.js";
import { criterionFor, isLocal, linkTo } from "./patient.js";
import { load } from "./problem.js";

const SHOWN = 25;

export function findView(): Child[] {
  const query = h("input", { type: "search", dir: "auto", autocomplete: "off" });
  const results = h("div", { class: "card", "aria-live": "polite" });
  const form = h(
    "form",
    { role: "search", class: "inline" },
    labelled("Name, identifier or id", query),
    h("button", { class: "primary" }, "Find"),
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const wanted = query.value.trim();
    load(results, "The search failed", wanted ? matches(wanted) : recent());
  });
  load(results, "The patients cannot be listed", recent());
  return [h("h1", {}, "Find a patient"), form, results];
}

async function recent(): Promise<Child[]> {
  const bundle = await search("Patient", { _sort: "-_lastUpdated", _count: `${SHOWN}` });
  const found = resources(bundle, "Patient");
  return found.length > 0
    ? [h("h2", {}, "Recently changed"), patientTable(found)]
    : [h("p", {}, "No patient is stored here. Enter a patient's id to open or start a history.")];
}

async function matches(wanted: string): Promise<Child[]> {
  const key = /[/|]/.test(wanted) ? wanted : `Patient/${wanted}`;
  const names = wanted.split(/[\s,]+/).filter(Boolean);
  const criteria = [
    isLocal(key) ? [["_id", key.slice("Patient/".length)]] : [],
    wanted.split("|").length > 2 ? [] : [["identifier", searchValue(wanted)]],
    names.map((name) => ["name", searchValue(name).replaceAll("|", "\\|")]),
  ].filter((criterion) => criterion.length > 0);
  const bundles = await Promise.all(
    criteria.map((criterion) => search("Patient", [...criterion, ["_count", `${SHOWN + 1}`]])),
  );
  const found = new Map(
    bundles.flatMap((bundle) => resources(bundle, "Patient")).map((one) => [pathOf(one), one]),
  );
  const more = found.size > SHOWN;
  const canName = isLocal(key) || /^https?:\/\/\S+$|^[^|]*\|[^|]+$/.test(key);
  return [
    h("h2", {}, more ? `The first ${SHOWN} patients` : `${count(found.size, "patient")} found`),
    found.size > 0 && patientTable([...found.values()].slice(0, SHOWN)),
    more && h("p", {}, "There are more. Type more of the name."),
    canName && !found.has(key) && (await keptElsewhere(key, found.size === 0)),
  ];
}

/** Patients often live in another system, and only their families are here. */
async function keptElsewhere(key: string, offerToStart: boolean): Promise<Child> {
  const types = ["FamilyMemberHistory", "RelatedPerson", "List"];
  const replies = await Promise.allSettled(
    types.map((type) => search(type, { ...criterionFor(key), _count: "1" })),
  );
  const known = replies.some((reply) => reply.status === "fulfilled" && reply.value.entry);
  const label = known ? "Open the family recorded for " : "Start a family history for ";
  return (known || offerToStart) && h("p", {}, h("a", { href: linkTo(key) }, label, own(key)));
}

function patientTable(patients: JsonObject[]): HTMLElement {
  return table(
    "Patients",
    ["Name", "Born", "Gender", "Identifier"],
    patients.map((patient) => [
      h("a", { href: linkTo(pathOf(patient)) }, own(nameOf(patient) || pathOf(patient))),
      text(patient.birthDate),
      capitalised(text(patient.gender)),
      lines(objects(patient.identifier).map((identifier) => own(text(identifier.value)))),
    ]),
  );
}
