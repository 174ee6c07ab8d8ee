// Makes traces with the binary that MKA names, and opens them in Chromium.

import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const mka = resolve(process.env.MKA);
const root = fileURLToPath(new URL("../..", import.meta.url));
export const folder = mkdtempSync(join(tmpdir(), "mka-page-"));
const found = spawnSync("sh", ["-c", "command -v chromium"], { encoding: "utf8" });
const browser = await chromium.launch({ executablePath: found.stdout.trim() });
let made = 0;

/** The path of a trace of `mka run`, which starts at the repository's root. */
export function trace(flags, extension = "html") {
  const path = join(folder, `${made++}.${extension}`);
  const ran = spawnSync(mka, ["run", ...flags, "--trace", path], { cwd: root });
  if (ran.status > 1 || ran.status === null) throw new Error(`mka failed: ${ran.stderr}`);
  return path;
}

/** A page, and a list that gains its errors, its console messages and its other requests. */
export async function open(path, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1400, height: 850 }, ...options });
  const [url, complaints] = [pathToFileURL(path).href, []];
  page.on("pageerror", (error) => complaints.push(String(error)));
  page.on("console", (message) => complaints.push(message.text()));
  page.on("request", (request) => request.url() === url || complaints.push(request.url()));
  await page.goto(url);
  return { page, complaints };
}

export async function close() {
  await browser.close();
  rmSync(folder, { recursive: true });
}
