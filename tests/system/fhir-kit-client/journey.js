// Usage: node journey.js BASE NUMBER, where NUMBER is an identifier that no patient has yet.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { Client } from "fhir-kit-client";

const [baseUrl, number] = process.argv.slice(2);
const client = new Client({ baseUrl, bearerToken: process.env.KINDRED_TOKEN });
const system = "urn:example:ids";
const resources = (bundle) =>
  (bundle.entry ?? []).map((entry) => entry.resource);

const urn = `urn:uuid:${randomUUID()}`;
const post = (resource) => ({
  resource,
  request: { method: "POST", url: resource.resourceType },
});
const response = await client.transaction({
  body: {
    resourceType: "Bundle",
    type: "transaction",
    entry: [
      {
        fullUrl: urn,
        ...post({
          resourceType: "Patient",
          identifier: [{ system, value: number }],
        }),
      },
      post({
        resourceType: "FamilyMemberHistory",
        status: "partial",
        patient: { reference: urn },
        relationship: { text: "mother" },
      }),
    ],
  },
});
assert.deepEqual(
  response.entry.map((entry) => entry.response.status),
  ["201 Created", "201 Created"],
);

const [mother, patient] = resources(
  await client.search({
    resourceType: "FamilyMemberHistory",
    searchParams: {
      "patient.identifier": `${system}|${number}`,
      _include: "FamilyMemberHistory:patient",
    },
  }),
);
assert.equal(mother.patient.reference, `Patient/${patient.id}`);

const patched = await client.patch({
  resourceType: "FamilyMemberHistory",
  id: mother.id,
  jsonPatch: [{ op: "replace", path: "/status", value: "completed" }],
});
assert.equal(patched.status, "completed");
assert.equal(patched.meta.versionId, "2");

for (const birthDate of ["1962", "1950", "1964", "1961", "1963"]) {
  const created = await client.create({
    resourceType: "RelatedPerson",
    body: { resourceType: "RelatedPerson", patient: mother.patient, birthDate },
  });
  assert.equal(created.birthDate, birthDate);
}

const searchParams = {
  birthdate: ["ge1960", "lt1964"],
  _sort: "-birthdate",
  _count: 2,
};
for (const search of [
  { searchParams: { ...searchParams, patient: patient.id } },
  {
    searchParams: { ...searchParams, patient: patient.id },
    options: { postSearch: true },
  },
  { searchParams, compartment: { resourceType: "Patient", id: patient.id } },
]) {
  const pages = [];
  let bundle = await client.search({
    resourceType: "RelatedPerson",
    ...search,
  });
  while (bundle) {
    pages.push(resources(bundle).map((person) => person.birthDate));
    bundle = await client.nextPage({ bundle });
  }
  assert.deepEqual(pages, [["1963", "1962"], ["1961"]]);
}

await assert.rejects(
  client.search({ resourceType: "Patient", searchParams: { nmae: "a" } }),
  (error) =>
    error.response.status === 400 &&
    error.response.data.resourceType === "OperationOutcome",
);
