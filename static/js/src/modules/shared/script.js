// Tells code from data among script elements.

/** @param {Element} script */
export const isCode = (script) =>
  /^(|module|importmap|speculationrules)$|(java|ecma|j|live)script/i.test(script.getAttribute("type")?.trim() ?? "");
