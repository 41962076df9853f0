import { randomUUID } from "node:crypto";
import type { Locator, Page } from "@playwright/test";
import { expect, test } from "./harness.js";

async function open(page: Page, tag: string, operationId: string): Promise<Locator> {
  const heading = page.locator(`#operations-tag-${tag}`);
  if ((await heading.getAttribute("data-is-open")) === "false") {
    await heading.click();
  }
  const operation = page.locator(`#operations-${tag}-${operationId}`);
  await operation.locator(".opblock-summary-control").click();
  await expect(operation.getByRole("heading", { name: "Responses" })).toBeVisible();
  return operation;
}

async function execute(operation: Locator, status: string): Promise<Locator> {
  await operation.getByRole("button", { name: "Execute" }).click();
  const reply = operation.locator(".live-responses-table .response");
  await expect(reply.locator(".response-col_status")).toHaveText(status);
  return reply;
}

async function authorize(page: Page): Promise<void> {
  await page.getByRole("button", { name: "Authorize", exact: true }).click();
  const dialog = page.locator(".modal-ux");
  await dialog.getByRole("textbox").fill(process.env.KINDRED_TOKEN ?? "");
  await dialog.getByRole("button", { name: "Apply credentials" }).click();
  await dialog.getByText("Close").click();
}

for (const [release, base] of [
  ["R5", "/fhir"],
  ["R4", "/fhir/r4"],
] as const) {
  test.describe(release, () => {
    test.beforeEach(async ({ page }) => {
      await page.goto("swagger-ui/");
      await page.getByLabel("Select a definition").selectOption({ label: release });
      await expect(page.getByText(`A FHIR ${release} server`)).toBeVisible();
    });

    test("a create is refused without a token, and stored with one", async ({ page }) => {
      const family = randomUUID();
      const create = await open(page, "Patient", "createPatient");
      await create.getByRole("button", { name: "Try it out" }).click();
      await create
        .locator("textarea")
        .fill(JSON.stringify({ resourceType: "Patient", name: [{ family }] }));

      await execute(create, "401");
      await authorize(page);
      const reply = await execute(create, "201");

      await expect(reply).toContainText(family);
      await expect(reply).toContainText(`${base}/Patient/`);
    });

    test("the transaction, whose schema is the largest, opens and runs", async ({ page }) => {
      await authorize(page);
      const transaction = await open(page, "System", "runBundle");
      await transaction.getByRole("tab", { name: "Schema" }).first().click();
      await expect(transaction.locator(".model-box").first()).toContainText("timestamp");

      await transaction.getByRole("button", { name: "Try it out" }).click();

      await expect(await execute(transaction, "200")).toContainText("201 Created");
    });
  });
}
