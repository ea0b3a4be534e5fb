// Keeps records through a reload, in the tab's sessionStorage.

/**
 * Writes a record, removes it, or only reads it. It returns what is stored now: nothing, if the browser refuses.
 * @param {string} key
 * @param {object | null} [value]
 */
export function stored(key, value) {
  try {
    if (value === null) delete sessionStorage[key];
    else if (value) sessionStorage[key] = JSON.stringify({ version: 1, time: Date.now(), ...value });
    const record = JSON.parse(sessionStorage[key]);
    return record.version === 1 && record;
  } catch {}
}
