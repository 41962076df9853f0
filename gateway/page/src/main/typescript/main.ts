import { checkView } from "./check-view.js";
import { cancel } from "./dialog.js";
import { button, type Child, fill, h } from "./dom.js";
import { familyView } from "./family-view.js";
import { findView } from "./find-view.js";
import { problem } from "./problem.js";
import { accessToken, isSignInNeeded, resumeSession, signIn, signOut } from "./sign-in.js";

const main = document.querySelector("main") as HTMLElement;
const nav = document.querySelector("nav") as HTMLElement;

function signInView(): Child[] {
  const message = h("div");
  const begin = () => signIn().catch((error) => fill(message, problem("Not signed in", error)));
  return [
    h("h1", {}, "Sign in"),
    h("p", { class: "lead" }, "Family histories are health records. Sign in to see them."),
    h("p", {}, button("Sign in", begin, { class: "primary" })),
    message,
  ];
}

function show(): void {
  const route = new URLSearchParams(location.hash.slice(1));
  const patient = route.get("patient");
  const current = route.has("check") ? "#check" : "#patients";
  for (const link of nav.querySelectorAll("a")) {
    link.ariaCurrent = !patient && link.getAttribute("href") === current ? "page" : null;
  }
  for (const dialog of document.querySelectorAll("dialog")) {
    cancel(dialog);
  }
  if (isSignInNeeded()) {
    fill(main, ...signInView());
  } else if (patient) {
    fill(main, ...familyView(patient));
  } else {
    fill(main, ...(route.has("check") ? checkView() : findView()));
  }
}

const failure = await resumeSession().catch((error) => problem("Not signed in", error));
if (accessToken()) {
  nav.append(button("Sign out", signOut, { class: "quiet" }));
}
show();
if (failure) {
  main.append(failure);
}
addEventListener("hashchange", () => {
  show();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});
