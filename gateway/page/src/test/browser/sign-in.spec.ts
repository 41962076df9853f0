import type { Page } from "@playwright/test";
import { choose, drawn, expect, expectAccessible, input, press, save, test } from "./harness.js";

// These need a stack that takes tokens of tests/system/openid-provider.

async function signIn(page: Page, link: string): Promise<void> {
  await page.goto(link);
  await press(page, "Sign in");
  await press(page, "Allow");
  await expect(drawn(page, "patient")).toBeVisible();
}

function spoil(page: Page, ...names: string[]): Promise<void> {
  return page.evaluate((spoilt) => {
    const tokens = JSON.parse(sessionStorage.getItem("kindred-tokens") ?? "");
    for (const name of spoilt) {
      tokens[name] = "expired";
    }
    sessionStorage.setItem("kindred-tokens", JSON.stringify(tokens));
  }, names);
}

test("signs in with PKCE, returns to the family, and signs out", async ({ page, family }) => {
  const authorization = page.waitForRequest(/code_challenge_method=S256/);
  await signIn(page, family.link);
  expect(new URL((await authorization).url()).searchParams.get("response_type")).toBe("code");
  expect(new URL(page.url()).search).toBe("");
  await page.reload();
  await expect(drawn(page, "patient")).toBeVisible();

  await press(page, "Sign out");
  await press(page, "End session");
  await expect(page.getByRole("heading", { name: "Sign in" })).toBeVisible();
  expect(await page.evaluate(() => sessionStorage.length + localStorage.length)).toBe(0);
  await expectAccessible(page);
});

test("an edit outlives its token", async ({ page, family }) => {
  await signIn(page, family.link);
  await choose(page, "patient", "Add mother");
  await input(page, "Name").fill("Mona");
  await spoil(page, "access_token");
  await save(page);

  await choose(page, "Mona", "Edit");
  await input(page, "Name").fill("Mina");
  await spoil(page, "access_token", "refresh_token");
  await press(page, "Save");
  const [popup] = await Promise.all([page.waitForEvent("popup"), press(page, "Sign in again")]);
  await press(popup, "Allow");
  await expect(drawn(page, "Mina")).toBeVisible();
});

test("says why a sign-in failed", async ({ page }) => {
  await page.goto("./");
  await press(page, "Sign in");
  await press(page, "Deny");
  await expect(page.getByRole("alert")).toContainText("access_denied");

  await press(page, "Sign in");
  await page.getByRole("button", { name: "Allow" }).waitFor();
  await page.goto("./?code=c&state=of-another-tab");
  await expect(page.getByRole("alert")).toContainText("does not belong to a sign-in");
});
