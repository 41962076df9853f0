import { searchValue } from "./fhir.js";
import type { JsonObject } from "./json.js";

/** A patient's key is `Patient/id`, another server's URL, or an identifier as `system|value`. */
const isIdentifier = (key: string) => key.includes("|");

export function isLocal(key: string): boolean {
  return /^Patient\/(?!\.+$)[A-Za-z0-9.-]{1,64}$/.test(key);
}

export function linkTo(key: string): string {
  return `#${new URLSearchParams({ patient: key })}`;
}

export function operationOn(key: string, name: string, query: Record<string, string>): string {
  if (isLocal(key)) {
    return `${key}/$${name}?${new URLSearchParams(query)}`;
  }
  const naming = isIdentifier(key) ? { identifier: key } : { patient: key };
  return `Patient/$${name}?${new URLSearchParams([...Object.entries(naming), ...Object.entries(query)])}`;
}

export function criterionFor(key: string): Record<string, string> {
  return { [isIdentifier(key) ? "patient:identifier" : "patient"]: searchValue(key) };
}

export function referenceTo(key: string): JsonObject {
  if (!isIdentifier(key)) {
    return { reference: key };
  }
  const bar = key.indexOf("|");
  const value = key.slice(bar + 1);
  return { identifier: bar > 0 ? { system: key.slice(0, bar), value } : { value } };
}
