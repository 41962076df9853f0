// Only compiled, never run. tsc fails on each @ts-expect-error whose next line is accepted.
import type { components } from "../target/closed.js";
import type * as closed from "../target/closed-r4/index.js";
import * as r4 from "../target/r4/index.js";
import * as r5 from "../target/r5/index.js";

const history = {
  resourceType: "FamilyMemberHistory",
  status: "completed",
  patient: { reference: "Patient/1" },
  relationship: { text: "aunt" },
} as const;

r5.createFamilyMemberHistory({
  body: {
    ...history,
    // @ts-expect-error Misspelt.
    deceasedBolean: true,
  },
});
r4.createFamilyMemberHistory({
  body: {
    ...history,
    // @ts-expect-error Misspelt.
    deceasedBolean: true,
  },
});

export const inR5: r5.FamilyMemberHistory[] = [
  // @ts-expect-error Only R4 has it.
  { ...history, reasonCode: [] },
  // @ts-expect-error Misspelt in a backbone element.
  { ...history, condition: [{ code: {}, onsetAeg: {} }] },
  // @ts-expect-error Misspelt in an extension's extension.
  { ...history, extension: [{ url: "a", extension: [{ url: "b", v: 1 }] }] },
  // @ts-expect-error The required elements are missing.
  { resourceType: "FamilyMemberHistory" },
];

export const inR4: r4.FamilyMemberHistory[] = [
  { ...history, reasonCode: [] },
  // @ts-expect-error Only R5 has it.
  { ...history, procedure: [] },
];

export const entriesInR5: r5.Bundle["entry"] = [
  { resource: { resourceType: "ValueSet", status: "draft" } },
  // @ts-expect-error Misspelt.
  { resource: { resourceType: "Patient", deceasedBolean: true } },
  // @ts-expect-error No such type.
  { resource: { resourceType: "Pateint" } },
];

export const entriesInR4: r4.Bundle["entry"] = [
  { resource: { ...history, reasonCode: [] } },
  // @ts-expect-error Misspelt.
  { resource: { resourceType: "Patient", deceasedBolean: true } },
];

// From ?schemas=closed, both generators know a primitive's sibling, and nothing misspelt.
export const closedByHeyApi: closed.HumanName[] = [
  { _family: { id: "a" }, given: ["Ann", null], _given: [null, { id: "b" }] },
  // @ts-expect-error Misspelt.
  { _famliy: { id: "a" } },
];

export const closedByOpenapiTypescript: components["schemas"]["HumanName"][] = [
  { _family: { id: "a" }, given: ["Ann", null], _given: [null, { id: "b" }] },
  // @ts-expect-error Misspelt.
  { famliy: "Example" },
];
