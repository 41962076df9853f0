// Records a fictional patient's sisters. Takes the gateway's origin, and the id of a new patient.
import assert from "node:assert/strict";
import createClient from "openapi-fetch";
import type { components, paths } from "../target/kindred.js";

type History = components["schemas"]["FamilyMemberHistory"];

const ENCOUNTER =
  "https://smart-bear.eu/fhir/StructureDefinition/FamilyMemberHistoryEncounter";
const ROLE_CODE = "http://terminology.hl7.org/CodeSystem/v3-RoleCode";

const [baseUrl, id] = process.argv.slice(2);
assert(baseUrl && id);
const client = createClient<paths>({
  baseUrl,
  headers: { Authorization: `Bearer ${process.env["KINDRED_TOKEN"]}` },
});

function sister(name: string): History {
  return {
    resourceType: "FamilyMemberHistory",
    status: "completed",
    patient: { reference: `Patient/${id}` },
    name,
    relationship: { coding: [{ system: ROLE_CODE, code: "SIS" }] },
    extension: [
      { url: ENCOUNTER, valueReference: { reference: `Encounter/${id}` } },
    ],
    participant: [{ actor: { reference: `Practitioner/${id}` } }],
    procedure: [
      {
        code: { text: "Mastectomy" },
        performedAge: {
          value: 46.5,
          system: "http://unitsofmeasure.org",
          code: "a",
        },
      },
    ],
    note: [],
  };
}

async function create(body: History): Promise<string> {
  const { data, error } = await client.POST("/fhir/FamilyMemberHistory", {
    body,
  });
  assert(data?.id, JSON.stringify(error));
  return data.id;
}

async function searchInPagesOfTwo(
  _cursor?: string,
): Promise<(string | undefined)[]> {
  const query = {
    patient: `Patient/${id}`,
    encounter: `Encounter/${id}`,
    relationship: `${ROLE_CODE}|SIS`,
    _count: 2,
    _cursor,
  };
  const { data, error } = await client.GET("/fhir/FamilyMemberHistory", {
    params: { query },
  });
  assert(data?.entry && data.entry.length <= 2, JSON.stringify(error));
  const found = data.entry.map(({ resource }) => {
    assert(resource?.resourceType === "FamilyMemberHistory");
    assert.equal(resource.procedure?.[0]?.code.text, "Mastectomy");
    return resource.id;
  });
  const next = data.link?.find((link) => link.relation === "next");
  const cursor = next && new URL(next.url).searchParams.get("_cursor");
  return cursor ? [...found, ...(await searchInPagesOfTwo(cursor))] : found;
}

async function updateAndLoseARace(id: string): Promise<void> {
  const route = "/fhir/FamilyMemberHistory/{id}";
  const read = await client.GET(route, { params: { path: { id } } });
  const version = read.response.headers.get("ETag");
  assert(read.data && version);
  const update = {
    params: { path: { id }, header: { "If-Match": version } },
    body: { ...read.data, name: "Renamed" },
  };

  assert.equal((await client.PUT(route, update)).data?.meta?.versionId, "2");
  const stale = await client.PUT(route, update);
  assert.equal(stale.response.status, 412);
  assert.equal(stale.error?.issue[0]?.severity, "error");
}

async function patch(id: string): Promise<void> {
  const { data } = await client.PATCH("/fhir/FamilyMemberHistory/{id}", {
    params: { path: { id } },
    body: [{ op: "replace", path: "/name", value: "Patched" }],
  });
  assert.equal(data?.name, "Patched");
}

async function readAnError(): Promise<void> {
  const { error, response } = await client.POST("/fhir/FamilyMemberHistory", {
    // @ts-expect-error The compiler knows the codes too.
    body: { ...sister("Ada"), status: "done" },
  });
  assert.equal(response.status, 400);
  assert.deepEqual(error?.issue[0]?.expression, ["FamilyMemberHistory.status"]);
}

const first = await create(sister("Sister 0"));
const second = await create(sister("Sister 1"));
const created = [first, second];
for (const number of [2, 3, 4]) {
  created.push(await create(sister(`Sister ${number}`)));
}
assert.deepEqual(await searchInPagesOfTwo(), created);
await updateAndLoseARace(first);
await patch(second);
await readAnError();
