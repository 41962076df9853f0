// Usage: node journey.js BASE ID, where BASE speaks R4 and no patient has the ID yet.
import assert from "node:assert/strict";
import smart from "fhirclient";

const [serverUrl, id] = process.argv.slice(2);
// The request and response of a web application play no part in a client without a login.
const client = smart({}, {}).client({
  serverUrl,
  tokenResponse: { patient: id, access_token: process.env.KINDRED_TOKEN },
});

assert.equal(await client.getFhirRelease(), 4);

await client.update({ resourceType: "Patient", id, gender: "female" });
assert.equal((await client.patient.read()).gender, "female");

const created = [];
for (const name of ["Ann", "Beth", "Cora"]) {
  created.push(
    await client.create({
      resourceType: "FamilyMemberHistory",
      status: "partial",
      patient: { reference: `Patient/${id}` },
      name,
      relationship: { text: "sister" },
      reasonCode: [{ text: "Referral" }],
    }),
  );
}
const [ann, beth, cora] = created;
const path = (history) => `FamilyMemberHistory/${history.id}`;

await client.update({ ...ann, reasonCode: [{ text: "Screening" }] });
await client.patch(path(beth), [
  { op: "replace", path: "/reasonCode/0/text", value: "Screening" },
]);

// This reads the CapabilityStatement to learn which parameter names the patient.
const found = await client.patient.request("FamilyMemberHistory?_count=2", {
  pageLimit: 0,
  flat: true,
  resolveReferences: "patient",
});
assert.deepEqual(
  found.map((each) => [
    each.name,
    each.reasonCode[0].text,
    each.patient.gender,
  ]),
  [
    ["Ann", "Screening", "female"],
    ["Beth", "Screening", "female"],
    ["Cora", "Referral", "female"],
  ],
);

await client.delete(path(cora));
await assert.rejects(client.request(path(cora)), { status: 410 });
await assert.rejects(client.request("Patient?nmae=a"), {
  status: 400,
  message: /nmae/,
});
