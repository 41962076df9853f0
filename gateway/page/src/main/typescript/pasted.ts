/** What a user pastes or drops: FHIR as JSON or XML, valid or not. */
import { type Call, FHIR_JSON } from "./api.js";
import { resources } from "./fhir.js";
import { list, object, parse, stringify } from "./json.js";
import { parseXml } from "./xml.js";

const LARGEST = 16 * 1024 * 1024;

export async function readFile(file: File): Promise<string> {
  if (file.size > LARGEST) {
    throw new Error("The file is larger than 16 MiB.");
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const head = new TextDecoder("latin1").decode(bytes.subarray(0, 200));
  const declared = /^<\?xml[^>]*encoding=["'](?!utf-16)([\w-]+)/i.exec(head)?.[1];
  const encoding = { ÿþ: "utf-16le", þÿ: "utf-16be" }[head.slice(0, 2)] ?? declared ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (cause) {
    throw new Error(`The file is not text in ${encoding.toUpperCase()}. Save it as UTF-8.`, {
      cause,
    });
  }
}

const isXml = (source: string) => source.trimStart().startsWith("<");

/** The text goes out as UTF-8, whatever the file that it came from declared. */
export function posting(source: string): Call {
  const type = isXml(source) ? "application/fhir+xml" : FHIR_JSON;
  const body = source.replace(/^\s*(<\?xml[^>]*?)\s+encoding=["'][^"']*["']/, "$1");
  return { method: "POST", body, headers: { "Content-Type": `${type}; charset=utf-8` } };
}

export interface Contents {
  /** The type of the whole, or empty if the text cannot be read. */
  type: string;
  /** The types of a Bundle's entries. */
  entryTypes: string[];
  /** The Bundle, with each entry of a type claiming a profile. */
  claiming(type: string, profile: string): string;
}

const UNREADABLE: Contents = { type: "", entryTypes: [], claiming: () => "" };

export function contentsOf(source: string): Contents {
  try {
    return isXml(source) ? ofXml(source) : ofJson(source);
  } catch {
    return UNREADABLE;
  }
}

function ofJson(source: string): Contents {
  const root = parse(source.trim());
  return {
    type: typeof root.resourceType === "string" ? root.resourceType : "",
    entryTypes: list(root.entry).map((entry) => `${object(object(entry).resource).resourceType}`),
    claiming(type, profile) {
      const copy = structuredClone(root);
      for (const entry of resources(copy, type)) {
        const meta = object(entry.meta);
        const extensions = meta._profile ? { _profile: [...list(meta._profile), null] } : {};
        entry.meta = { ...meta, profile: [...list(meta.profile), profile], ...extensions };
      }
      return stringify(copy);
    },
  };
}

function ofXml(source: string): Contents {
  const root = parseXml(source.trim());
  if (!root) {
    return UNREADABLE;
  }
  const entries = (bundle: Element) => [
    ...bundle.querySelectorAll(":scope > entry > resource > *"),
  ];
  const create = (name: string) => root.ownerDocument.createElementNS(root.namespaceURI, name);
  return {
    type: root.localName,
    entryTypes: entries(root).map((entry) => entry.localName),
    claiming(type, profile) {
      const copy = root.cloneNode(true) as Element;
      for (const entry of entries(copy).filter((one) => one.localName === type)) {
        const meta =
          entry.querySelector(":scope > meta") ??
          entry.insertBefore(create("meta"), entry.querySelector(":scope > :not(id)"));
        const claim = create("profile");
        claim.setAttribute("value", profile);
        meta.insertBefore(claim, meta.querySelector(":scope > security, :scope > tag"));
      }
      return new XMLSerializer().serializeToString(copy);
    },
  };
}
