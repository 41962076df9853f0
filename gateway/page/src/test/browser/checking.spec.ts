import type { Page } from "@playwright/test";
import { expect, expectAccessible, press, role, row, test } from "./harness.js";

const patient = { reference: "Patient/pasted" };
const mother = {
  resourceType: "FamilyMemberHistory",
  status: "completed",
  patient,
  name: "Zoë <b>",
  relationship: role("MTH"),
};
const friend = {
  resourceType: "RelatedPerson",
  patient,
  name: [{ text: "Friend" }],
  relationship: [role("FRND")],
};

const bundle = (...resources: object[]) =>
  JSON.stringify({
    resourceType: "Bundle",
    type: "collection",
    entry: resources.map((resource, i) => ({ fullUrl: `urn:oid:1.2.${i}`, resource })),
  });

const XML = `<?xml version="1.0" encoding="UTF-16"?><Bundle xmlns="http://hl7.org/fhir"><type value="collection"/>
  <entry><fullUrl value="urn:oid:1.2.3"/><resource><FamilyMemberHistory><id value="m"/><status value="completed"/>
  <patient><reference value="Patient/pasted"/></patient><name value="Zoë"/><relationship><text value="Mum"/></relationship>
  </FamilyMemberHistory></resource></entry></Bundle>`;

const faults = (page: Page) => page.getByRole("region", { name: "Faults" });

async function paste(page: Page, text: string): Promise<void> {
  await page.getByLabel("Resource or Bundle").fill(text);
  await press(page, "Check");
}

test("shows the faults and the family of a pasted Bundle, and stores nothing", async ({
  page,
  family,
}) => {
  await page.goto("./#check");
  await paste(page, bundle({ ...mother, status: "done" }, friend));
  await expect(faults(page).getByRole("row", { name: "entry[0].resource.status" })).toContainText(
    '"done"',
  );
  await expect(page.getByRole("group", { name: "Pedigree drawing" })).toContainText("Zoë <b>");
  await expect(page.getByRole("group", { name: "Family tree drawing" })).toContainText("Friend");
  await expectAccessible(page);
  expect((await family.read("FamilyMemberHistory?patient=pasted")).entry).toBeUndefined();

  await paste(page, JSON.stringify(friend));
  await expect(faults(page)).toContainText("No faults found");
  await paste(page, '{"resourceType": "Bundle",\n oops');
  await expect(faults(page)).toContainText("line 2");
});

test("applies the chosen profile to a record or to a Bundle's entries", async ({
  page,
  family,
  request,
}) => {
  const type = "FamilyMemberHistory";
  const path = await family.store("StructureDefinition", {
    url: `https://x.example/${family.id}`,
    name: "Sexed",
    title: family.id,
    status: "active",
    kind: "resource",
    abstract: false,
    type,
    baseDefinition: `http://hl7.org/fhir/StructureDefinition/${type}`,
    derivation: "constraint",
    differential: { element: [{ id: `${type}.sex`, path: `${type}.sex`, min: 1 }] },
  });
  try {
    await page.goto("./#check");
    await page.getByLabel("Profile", { exact: true }).selectOption(`${family.id} (${type})`);
    for (const [text, expected] of [
      [bundle(friend, mother), /1 error.*entry\[1\].*sex/],
      [JSON.stringify(mother), /1 error.*FamilyMemberHistory.*sex/],
      [XML, /1 error.*entry\[0\].*sex/],
      [bundle(friend), /The profile was not applied/],
    ] as const) {
      await paste(page, text);
      await expect(faults(page)).toContainText(expected);
    }
  } finally {
    await request.delete(`fhir/${path}`);
  }
});

test("takes a dropped or chosen file, in its own encoding and release", async ({ page }) => {
  await page.goto("./#check");
  const choose = (buffer: Buffer) =>
    page
      .getByLabel("Or choose a file")
      .setInputFiles({ name: `${buffer.length}`, mimeType: "text/plain", buffer });
  await choose(Buffer.from(`\uFEFF${XML}`, "utf16le"));
  await expect(row(page, "Relatives", "Zoë")).toBeVisible();
  await expect(faults(page)).toContainText("No faults found");
  await choose(Buffer.from(JSON.stringify(mother), "latin1"));
  await expect(page.getByRole("alert")).toContainText("not text in UTF-8");

  const r4 = JSON.stringify({ ...mother, reasonCode: [{ text: "Worry" }] }, null, 2);
  const dataTransfer = await page.evaluateHandle((text) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([`\uFEFF${text.replaceAll("\n", "\r\n")}`], "r4.json"));
    return transfer;
  }, r4);
  await page.getByLabel("Resource or Bundle").dispatchEvent("drop", { dataTransfer });
  await expect(faults(page)).toContainText("reasonCode");
  await page.getByLabel("FHIR release").selectOption("R4");
  await expect(faults(page)).toContainText("No faults found");
  await expect(row(page, "Relatives", "Zoë <b>")).toBeVisible();
});
