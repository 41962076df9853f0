// Stores a fictional family through R5's client, and reads it through R4's.
// Takes the gateway's origin, and the id of a new patient.
import assert from "node:assert/strict";
import { client as r4Client } from "../target/r4/client.gen.js";
import * as r4 from "../target/r4/index.js";
import { client as r5Client } from "../target/r5/client.gen.js";
import * as r5 from "../target/r5/index.js";

const [baseUrl, id] = process.argv.slice(2);
assert(baseUrl && id);
for (const client of [r5Client, r4Client]) {
  client.setConfig({ baseUrl, auth: process.env.KINDRED_TOKEN });
}

const patient = { reference: `Patient/${id}` };
const nested: r5.Extension = {
  url: "urn:example:outer",
  extension: [{ url: "inner", valueCoding: { code: "a" } }],
};

const stored = await r5.runBundle({
  body: {
    resourceType: "Bundle",
    type: "transaction",
    entry: [
      {
        resource: { resourceType: "Patient", id, extension: [nested] },
        request: { method: "PUT", url: patient.reference },
      },
      {
        resource: {
          resourceType: "FamilyMemberHistory",
          status: "completed",
          patient,
          relationship: { text: "aunt" },
          reason: [{ concept: { text: "Screening" } }],
        },
        request: { method: "POST", url: "FamilyMemberHistory" },
      },
    ],
  },
});
const first = stored.data?.entry?.[0]?.resource;
assert(first?.resourceType === "Patient", JSON.stringify(stored.error));
assert.equal(first.extension?.[0]?.extension?.[0]?.valueCoding?.code, "a");

const found = await r4.searchFamilyMemberHistory({ query: { patient: id } });
const aunt = found.data?.entry?.[0]?.resource;
assert(aunt?.resourceType === "FamilyMemberHistory" && aunt.id);
assert.equal(aunt.reasonCode?.[0]?.text, "Screening");

const update = {
  path: { id: aunt.id },
  headers: { "If-Match": 'W/"1"' },
  body: { ...aunt, deceasedBoolean: true },
};
const updated = await r4.updateFamilyMemberHistory(update);
assert.equal(updated.data?.meta?.versionId, "2");
const stale = await r4.updateFamilyMemberHistory(update);
assert.equal(stale.response?.status, 412);
assert.equal(stale.error?.issue[0]?.severity, "error");

const batch = await r4.runBundle({
  body: {
    resourceType: "Bundle",
    type: "batch",
    entry: [
      { request: { method: "GET", url: `FamilyMemberHistory?patient=${id}` } },
      { request: { method: "GET", url: `List/${id}` } },
    ],
  },
});
const [search, missing] = batch.data?.entry ?? [];
assert(search?.resource?.resourceType === "Bundle");
assert.equal(search.resource.entry?.[0]?.resource?.id, aunt.id);
assert.equal(missing?.response?.outcome?.issue[0]?.code, "not-found");
