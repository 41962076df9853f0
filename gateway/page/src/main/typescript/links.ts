/** HL7's extensions by which one FamilyMemberHistory names another as its parent or sibling. */
import { type JsonObject, object, objects, text } from "./json.js";
import { role } from "./roles.js";

const GENETICS = "http://hl7.org/fhir/StructureDefinition/family-member-history-genetics-";

export type Sex = "female" | "male";

const PARENT_CODES = { female: /^N?MTHF?$/, male: /^N?FTHF?$/ };

function link(kind: string, code: string, reference: string): JsonObject {
  return {
    url: GENETICS + kind,
    extension: [
      { url: "type", valueCodeableConcept: role(code) },
      { url: "reference", valueReference: { reference } },
    ],
  };
}

export function parentLink(sex: string, reference: string): JsonObject {
  return link("parent", sex === "female" ? "NMTH" : sex === "male" ? "NFTH" : "NPRN", reference);
}

export function siblingLink(reference: string): JsonObject {
  return link("sibling", "NSIB", reference);
}

function part(extension: JsonObject, url: string): JsonObject {
  return objects(extension.extension).find((inner) => inner.url === url) ?? {};
}

export function findParentLink(record: JsonObject, sex: Sex): JsonObject | undefined {
  return objects(record.extension).find(
    (extension) =>
      extension.url === `${GENETICS}parent` &&
      objects(object(part(extension, "type").valueCodeableConcept).coding).some((coding) =>
        PARENT_CODES[sex].test(text(coding.code)),
      ),
  );
}

export function targetOf(extension: JsonObject): string {
  return text(object(part(extension, "reference").valueReference).reference);
}

export function retarget(extension: JsonObject, reference: string): void {
  part(extension, "reference").valueReference = { reference };
}
