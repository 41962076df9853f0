import { resource } from "./api.js";
import { resources } from "./fhir.js";
import { type JsonObject, objects, text } from "./json.js";

export interface Profile {
  canonical: string;
  title: string;
  type: string;
}

/** The server's profiles of resources, from every page of them. */
export async function fetchProfiles(): Promise<Profile[]> {
  const found: JsonObject[] = [];
  let query: string | undefined = "?_count=200&_summary=true";
  while (query) {
    const page = await resource(`StructureDefinition${query}`);
    found.push(...resources(page, "StructureDefinition"));
    const next = objects(page.link).find((link) => link.relation === "next");
    query = next && new URL(text(next.url)).search;
  }
  return found
    .filter((definition) => definition.kind === "resource")
    .map(({ url, version, title, name, type }) => ({
      canonical: [url, version].map(text).filter(Boolean).join("|"),
      title: `${text(title ?? name)} ${text(version)}`.trim(),
      type: text(type),
    }))
    .sort((one, other) => one.title.localeCompare(other.title));
}
