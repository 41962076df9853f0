/**
 * JSON whose numbers keep their digits, as FHIR requires: 1.50 is not 1.5. A number is held as
 * {"#": "1.50"}, a name that FHIR never uses.
 */
export type Json = string | boolean | null | Json[] | JsonObject;
export interface JsonObject {
  [name: string]: Json | undefined;
}

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

export function parse(source: string): JsonObject {
  const held = (token: string) => (token.startsWith('"') ? token : `{"#":"${token}"}`);
  return object(JSON.parse(source.replace(STRING_OR_NUMBER, held)));
}

export function stringify(value: Json | undefined): string {
  return JSON.stringify(value ?? null).replace(/\{"#":"([\d.eE+-]+)"\}/g, "$1");
}

export function decimal(digits: string): JsonObject {
  return { "#": digits };
}

export function object(value: Json | undefined): JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? value : {};
}

export function list(value: Json | undefined): Json[] {
  return Array.isArray(value) ? value : [];
}

export function objects(value: Json | undefined): JsonObject[] {
  return list(value).map(object);
}

/** A string, a boolean or a number's digits; empty for anything else. */
export function text(value: Json | undefined): string {
  const plain = typeof value === "object" ? object(value)["#"] : value;
  return typeof plain === "string" || typeof plain === "boolean" ? String(plain) : "";
}

/** Sets an element, or removes it: FHIR allows no empty string, array or object. */
export function put(owner: JsonObject, name: string, value: Json | undefined): void {
  const empty = typeof value === "object" && Object.keys(value ?? {}).length === 0;
  if (value === undefined || value === "" || empty) {
    delete owner[name];
  } else {
    owner[name] = value;
  }
}
