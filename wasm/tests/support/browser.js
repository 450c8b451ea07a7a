import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

import { chromium } from "playwright-core";

function executable() {
  const folders = process.env.PATH.split(delimiter);
  const found = process.env.CHROMIUM ?? folders.map((f) => join(f, "chromium")).find(existsSync);
  if (!found) throw new Error("there is no chromium on PATH: set CHROMIUM to the browser's path");
  return found;
}

/** Chromium, with a new profile. Extensions load only in a context of this kind. */
export function launch(...args) {
  return chromium.launchPersistentContext("", {
    executablePath: executable(),
    ignoreDefaultArgs: ["--disable-extensions"],
    args: ["--disable-gpu", "--disable-quic", ...args],
  });
}

/** Opens a page that is closed with the test, which fails if the page has an uncaught error. */
export async function open(t, browser, url) {
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  t.after(async () => {
    await page.close();
    if (errors.length) throw errors[0];
  });
  await page.goto(url);
  return page;
}
