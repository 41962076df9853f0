// Writes records back twice: as a read gave them, and as a search gave them.
// Takes the gateway's origin, and then each record as Type/id.
import assert from "node:assert/strict";
import { connect } from "./connect.js";

const TYPES = [
  "FamilyMemberHistory",
  "List",
  "RelatedPerson",
  "Patient",
] as const;

const [baseUrl, ...records] = process.argv.slice(2);
assert(baseUrl);
const client = connect(baseUrl, process.env["KINDRED_TOKEN"]);

for (const record of records) {
  const [name, id] = record.split("/");
  const type = TYPES.find((each) => each === name);
  assert(type && id, record);
  const route = `/fhir/${type}/{id}` as const;
  const params = { path: { id } };

  const read = async () => (await client.GET(route, { params })).data;
  const find = async () => {
    const query = { _type: type, _id: id };
    const found = await client.GET("/fhir", { params: { query } });
    return found.data?.entry?.[0]?.resource;
  };
  for (const current of [read, find]) {
    const body = await current();
    assert(body && body.resourceType !== "OperationOutcome", record);
    const { error } = await client.PUT(route, { params, body });
    assert.equal(error, undefined, JSON.stringify(error));
  }
}
