// Sends the files that the user drops or chooses to the server's folder.

import { byId, refuse } from "./parts.js";
import { request } from "./state.js";

/** The files that only go with another, as the parts of a shapefile go with its .shp file. */
export const SIDE_FILE = /\.(shx|dbf|prj|qpj|cpg|sbn|sbx|qix|csvt|tfw|tifw|wld|msk|aux\.xml|shp\.xml)$/i;

/**
 * Uploads files as one set. It returns the names that they have there, or none if one of them failed.
 * @param {File[]} files
 */
export async function upload(files) {
  const limit = Number(document.body.dataset.largestUpload);
  const tooLarge = files.find((file) => file.size > limit * 1e6);
  if (tooLarge) {
    refuse(`${tooLarge.name} is over the limit of ${limit} MB. Cut it down to your area, or use queueloc import.`);
    return [];
  }
  /** @type {string[]} */
  const uploads = [];
  refuse();
  try {
    for (const file of files) {
      byId("uploading").textContent = `Copying ${file.name}…`;
      const query = new URLSearchParams({ name: file.name, ...(uploads.length ? { beside: uploads[0] } : {}) });
      uploads.push(await (await request(`upload?${query}`, { method: "POST", body: file })).text());
    }
    return uploads;
  } catch (error) {
    refuse(`${files[uploads.length].name} was not copied. ${error instanceof Error ? error.message : ""}`);
    return [];
  } finally {
    byId("uploading").textContent = "";
  }
}

/**
 * Lets the user drop files on an element, or choose them with the `input` that belongs to it.
 * @param {HTMLElement} target
 * @param {HTMLInputElement | undefined} input
 * @param {(files: File[]) => void} take
 */
export function acceptFiles(target, input, take) {
  input?.addEventListener("change", () => {
    if (input.files?.length) take([...input.files]);
    // The same file may be chosen again once it has been corrected.
    input.value = "";
  });
  for (const kind of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    target.addEventListener(kind, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      target.classList.toggle("under-files", kind === "dragover");
      if (kind === "drop" && event.dataTransfer.files.length) take([...event.dataTransfer.files]);
    });
  }
}
