// Usage: node journey.js ORIGIN NUMBER, where NUMBER is an identifier that no patient has yet.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { test } from "node:test";
import {
  createReference,
  getReferenceString,
  MedplumClient,
} from "@medplum/core";

const [baseUrl, number] = process.argv.slice(2);
const system = "urn:example:ids";

function connect(options = {}) {
  const accessToken = process.env.KINDRED_TOKEN;
  return new MedplumClient({
    baseUrl,
    fhirUrlPath: "fhir/r4",
    accessToken,
    ...options,
  });
}

const medplum = connect();
const newPatient = (elements = {}) =>
  medplum.createResource({ resourceType: "Patient", ...elements });
const relative = (patient, name) => ({
  resourceType: "FamilyMemberHistory",
  status: "completed",
  patient,
  name,
  relationship: { text: "cousin" },
});
const names = (records) => records.map((record) => record.name);
const resources = (bundle) => bundle.entry.map((entry) => entry.resource);
const versions = (bundle) =>
  resources(bundle).map((record) => record.meta.versionId);
const hasCode = (code) => (error) => error.outcome.issue[0].code === code;

async function newFamily(...relatives) {
  const patient = await newPatient();
  for (const name of relatives) {
    await medplum.createResource(relative(createReference(patient), name));
  }
  return patient;
}

test("creates, reads, updates, patches and deletes", async () => {
  const created = await newPatient({ gender: "female" });
  const { id } = created;
  assert.deepEqual(await medplum.readResource("Patient", id), created);

  const updated = await medplum.updateResource({ ...created, active: true });
  assert.equal(updated.meta.versionId, "2");
  await assert.rejects(medplum.updateResource(created), hasCode("conflict"));

  const patched = await medplum.patchResource("Patient", id, [
    { op: "test", path: "/active", value: true },
    { op: "add", path: "/birthDate", value: "1985" },
  ]);
  assert.equal(patched.birthDate, "1985");
  assert.deepEqual(
    await medplum.readReference(createReference(created)),
    patched,
  );

  await medplum.deleteResource("Patient", id);
  await assert.rejects(medplum.readResource("Patient", id), hasCode("deleted"));
  await assert.rejects(
    medplum.readResource("Patient", randomUUID()),
    hasCode("not-found"),
  );
});

test("a create ignores the id in its body", async () => {
  const id = "x".repeat(88);
  assert.notEqual((await newPatient({ id })).id, id);
});

test("writes on a condition", async () => {
  const patient = {
    resourceType: "Patient",
    identifier: [{ system, value: number }],
  };
  const search = `identifier=${system}|${number}`;

  const first = await medplum.createResourceIfNoneExist(patient, search);
  assert.deepEqual(
    await medplum.createResourceIfNoneExist(patient, search),
    first,
  );
  const upserted = await medplum.upsertResource(
    { ...patient, gender: "other" },
    search,
  );
  assert.deepEqual([upserted.id, upserted.meta.versionId], [first.id, "2"]);

  const value = randomUUID();
  const other = await medplum.upsertResource(
    { resourceType: "Patient", identifier: [{ system, value }] },
    { identifier: value },
  );
  assert.equal(other.meta.versionId, "1");
});

test("sends conditional headers", async () => {
  const patient = { resourceType: "Patient", id: randomUUID() };
  const put = (headers) => medplum.updateResource(patient, { headers });

  assert.equal((await put({ "If-None-Match": "*" })).meta.versionId, "1");
  await assert.rejects(put({ "If-None-Match": "*" }), hasCode("conflict"));
  assert.equal((await put({ "If-Match": 'W/"7", W/"1"' })).meta.versionId, "2");
  await assert.rejects(put({ "If-Match": 'W/"1"' }), hasCode("conflict"));
});

test("reads a history and its versions", async () => {
  const { id } = await newPatient();
  for (const birthDate of ["1981", "1982"]) {
    await medplum.updateResource({ resourceType: "Patient", id, birthDate });
  }

  assert.deepEqual(versions(await medplum.readHistory("Patient", id)), [
    "3",
    "2",
    "1",
  ]);
  assert.equal(
    (await medplum.readVersion("Patient", id, "2")).birthDate,
    "1981",
  );
  const middle = await medplum.readHistory("Patient", id, {
    count: 1,
    offset: 1,
  });
  assert.deepEqual(versions(middle), ["2"]);
  const oldestFirst = medplum.fhirUrl("Patient", id, "_history");
  oldestFirst.searchParams.set("_sort", "_lastUpdated");
  assert.deepEqual(versions(await medplum.get(oldestFirst)), ["1", "2", "3"]);
});

test("searches and pages", async () => {
  const patient = getReferenceString(await newFamily("A", "B", "C", "D", "E"));
  const search = (query) =>
    medplum.searchResources("FamilyMemberHistory", { patient, ...query });
  const pages = async (query) =>
    Array.fromAsync(
      medplum.searchResourcePages("FamilyMemberHistory", { patient, ...query }),
      (page) => names(page).join(""),
    );

  assert.deepEqual(await pages({}), ["ABCDE"]);
  assert.deepEqual(await pages({ _count: 2 }), ["AB", "CD", "E"]);
  assert.deepEqual(await pages({ _count: 2, _offset: 1 }), ["BC", "DE"]);
  assert.deepEqual(await pages({ _count: 5000 }), ["ABCDE"]);
  assert.equal(
    (await medplum.searchOne("FamilyMemberHistory", { patient })).name,
    "A",
  );
  assert.equal(
    (await search({ _count: 1, _total: "accurate" })).bundle.total,
    5,
  );
  await assert.rejects(search({ nmae: "A" }), /nmae/);
});

test("includes what is stored here, and passes over what is not", async () => {
  const { id } = await newFamily("A");

  const found = await medplum.search("Patient", [
    ["_id", id],
    ["_revinclude", "FamilyMemberHistory:patient"],
    ["_revinclude", "Provenance:target"],
  ]);

  assert.deepEqual(found.entry.map((entry) => entry.search.mode).sort(), [
    "include",
    "match",
    "outcome",
  ]);
});

test("reads everything about a patient", async () => {
  const { id } = await newFamily("A", "B");

  const types = resources(await medplum.readPatientEverything(id)).map(
    (record) => record.resourceType,
  );

  assert.deepEqual(types.sort(), [
    "FamilyMemberHistory",
    "FamilyMemberHistory",
    "Patient",
  ]);
});

test("runs a transaction and a batch", async () => {
  const fullUrl = `urn:uuid:${randomUUID()}`;
  const post = (resource) => ({
    resource,
    request: { method: "POST", url: resource.resourceType },
  });
  const run = (type, ...entry) =>
    medplum.executeBatch({ resourceType: "Bundle", type, entry });

  const [patient, cousin] = resources(
    await run(
      "transaction",
      { fullUrl, ...post({ resourceType: "Patient" }) },
      post(relative({ reference: fullUrl }, "A")),
    ),
  );
  assert.equal(cousin.patient.reference, getReferenceString(patient));

  const batch = await run(
    "batch",
    post(relative(cousin.patient, "B")),
    post({ ...relative(cousin.patient, "C"), status: "done" }),
  );
  assert.deepEqual(
    batch.entry.map((entry) => Number.parseInt(entry.response.status, 10)),
    [201, 400],
  );
});

test("gathers reads into a batch of its own", async () => {
  const { id } = await newFamily("A");
  const batching = connect({ autoBatchTime: 10 });

  const [read, search, missing] = await Promise.allSettled([
    batching.readResource("Patient", id),
    batching.searchResources("FamilyMemberHistory", { patient: id }),
    batching.readResource("Patient", randomUUID()),
  ]);

  assert.equal(read.value.id, id);
  assert.deepEqual(names(search.value), ["A"]);
  assert(hasCode("not-found")(missing.reason));
});

test("validates and expands", async () => {
  const errors = async (gender) =>
    (await medplum.validateResource({ resourceType: "Patient", gender })).issue
      .filter((issue) => issue.severity === "error")
      .flatMap((issue) => issue.expression);
  assert.deepEqual(await errors("female"), []);
  assert.deepEqual(await errors("F"), ["Patient.gender"]);

  const { expansion } = await medplum.valueSetExpand({
    url: "http://terminology.hl7.org/ValueSet/v3-FamilyMember",
    filter: "maternal aunt",
  });
  assert(expansion.contains.some(({ code }) => code === "MAUNT"));
});

test("exports in bulk", async () => {
  const since = (await newPatient()).meta.lastUpdated;
  const { id } = await newPatient();

  const { output } = await medplum.bulkExport("", "Patient", since, {
    pollStatusOnAccepted: true,
    pollStatusPeriod: 100,
  });

  const file = await medplum.download(output[0].url);
  assert((await file.text()).includes(id));
});

test("is refused without a token", async () => {
  await assert.rejects(
    connect({ accessToken: undefined }).searchResources("Patient"),
    /Unauthorized/,
  );
});
