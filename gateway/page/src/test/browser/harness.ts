import { randomUUID } from "node:crypto";
import { AxeBuilder } from "@axe-core/playwright";
import { type APIRequestContext, test as base, expect, type Page } from "@playwright/test";

export { expect };

export const SNOMED = "http://snomed.info/sct";

export const role = (code: string) => ({
  coding: [{ system: "http://terminology.hl7.org/CodeSystem/v3-RoleCode", code }],
});

export const years = (value: number) => ({ value, system: "http://unitsofmeasure.org", code: "a" });

/** The records of a fictional patient that one test has to itself. */
export class Family {
  readonly id = randomUUID();
  readonly patient = { reference: `Patient/${this.id}` };
  readonly link = `./#patient=Patient/${this.id}`;
  private readonly api: APIRequestContext;

  constructor(api: APIRequestContext) {
    this.api = api;
  }

  async put(path: string, data: string | object): Promise<string> {
    const headers = { "Content-Type": "application/fhir+json" };
    const reply = await this.api.put(`fhir/${path}`, { data, headers });
    expect(reply.ok(), await reply.text()).toBe(true);
    return path;
  }

  store(resourceType: string, elements: object, id: string = randomUUID()): Promise<string> {
    return this.put(`${resourceType}/${id}`, { resourceType, id, ...elements });
  }

  storePatient(name: string, elements: object = {}): Promise<string> {
    return this.store(
      "Patient",
      { name: [{ text: name }], gender: "female", ...elements },
      this.id,
    );
  }

  relative(code: string, name: string, elements: object = {}): Promise<string> {
    const history = { status: "completed", patient: this.patient, name, relationship: role(code) };
    return this.store("FamilyMemberHistory", { ...history, ...elements });
  }

  related(code: string, name: string, elements: object = {}): Promise<string> {
    const person = { patient: this.patient, name: [{ text: name }], relationship: [role(code)] };
    return this.store("RelatedPerson", { ...person, ...elements });
  }

  async text(path: string): Promise<string> {
    return (await this.api.get(`fhir/${path}`)).text();
  }

  async read(path: string) {
    return JSON.parse(await this.text(path));
  }

  async histories() {
    const bundle = await this.read(`FamilyMemberHistory?patient=${this.id}`);
    return (bundle.entry ?? []).map((entry: { resource: unknown }) => entry.resource);
  }
}

/** Every test also fails on a script error, a breach of the policy, or a request to another host. */
export const test = base.extend<{ family: Family; faults: string[] }>({
  family: ({ request }, use) => use(new Family(request)),
  faults: [
    async ({ context }, use) => {
      const faults: string[] = [];
      context.on("weberror", (error) => faults.push(error.error().message));
      context.on("console", (message) => {
        if (/Content Security Policy|Trusted/.test(message.text())) {
          faults.push(message.text());
        }
      });
      await context.route(
        (url) => url.hostname !== "127.0.0.1",
        (route) => {
          faults.push(route.request().url());
          return route.abort();
        },
      );
      await use(faults);
      expect(faults).toEqual([]);
    },
    { auto: true },
  ],
});

export async function expectAccessible(page: Page): Promise<void> {
  await expect(page.locator("[aria-busy]")).toHaveCount(0);
  const { violations, passes } = await new AxeBuilder({ page }).setLegacyMode().analyze();
  expect(violations.map(({ id, nodes }) => [id, nodes.map((node) => node.html)])).toEqual([]);
  expect(passes.length).toBeGreaterThan(5);
}

export const press = (page: Page, name: string | RegExp) =>
  page.getByRole("button", { name, exact: true }).click();

export const input = (page: Page, label: string) =>
  page
    .getByRole("dialog")
    .getByLabel(label, { exact: true })
    .and(page.locator("input, select, textarea"));

export const drawn = (page: Page, name: string, drawing = "Pedigree drawing") =>
  page.getByRole("group", { name: drawing }).getByRole("button", { name });

export const row = (page: Page, table: string, name: string) =>
  page
    .getByRole("table", { name: table })
    .getByRole("row")
    .filter({ has: page.getByRole("rowheader", { name, exact: true }) });

export async function choose(page: Page, name: string, action: string): Promise<void> {
  await drawn(page, name).locator(".symbol").click();
  await press(page, action);
}

export async function save(page: Page): Promise<void> {
  await press(page, "Save");
  await expect(page.getByRole("dialog")).toBeHidden();
  await expect(page.locator("[aria-busy]")).toHaveCount(0);
}
