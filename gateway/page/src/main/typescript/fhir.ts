import { type Json, type JsonObject, list, object, objects, text } from "./json.js";

export const SNOMED = "http://snomed.info/sct";
export const CODE_SYSTEMS: ReadonlyMap<string, string> = new Map([
  [SNOMED, "SNOMED CT"],
  ["http://hl7.org/fhir/sid/icd-10", "ICD-10"],
  ["http://hl7.org/fhir/sid/icd-10-cm", "ICD-10-CM"],
]);

export function resources(bundle: JsonObject, type: string): JsonObject[] {
  return objects(bundle.entry)
    .map((entry) => object(entry.resource))
    .filter((resource) => resource.resourceType === type);
}

export function pathOf(resource: JsonObject): string {
  return `${text(resource.resourceType)}/${text(resource.id)}`;
}

export function nameOf(person: JsonObject): string {
  const name = objects(person.name)[0] ?? {};
  return text(name.text) || [...list(name.given), name.family].map(text).join(" ").trim();
}

export function conceptText(concept: Json | undefined): string {
  const coding = objects(object(concept).coding)[0] ?? {};
  return text(object(concept).text) || text(coding.display) || text(coding.code);
}

export function codingText(coding: JsonObject): string {
  const system = CODE_SYSTEMS.get(text(coding.system)) ?? text(coding.system);
  return [system, text(coding.code), text(coding.display)].filter(Boolean).join(" ");
}

/** Any value in a line of words that leaves nothing out but the URLs of systems. */
export function summary(value: Json | undefined): string {
  if (Array.isArray(value)) {
    return value.map(summary).join("; ");
  }
  const parts = object(value);
  if (text(value) !== "") {
    return text(value);
  }
  if (parts.coding) {
    const codes = objects(parts.coding).map((coding) => text(coding.code));
    return `${conceptText(parts)} (${codes.join(", ")})`;
  }
  if (parts.value && (parts.unit || parts.code)) {
    return `${text(parts.comparator)}${text(parts.value)} ${text(parts.unit ?? parts.code)}`;
  }
  return Object.entries(parts)
    .filter(([name]) => name !== "system")
    .map(
      ([name, part]) => (["code", "text"].includes(name) ? "" : `${words(name)} `) + summary(part),
    )
    .join(", ");
}

/** "onsetAge" as "onset age". */
export function words(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

/** Keeps a user's commas and dollars from acting as a search's syntax. */
export function searchValue(value: string): string {
  return value.replace(/[\\,$]/g, "\\$&");
}
