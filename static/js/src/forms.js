// Finds the form around an element.

/**
 * The form that an element belongs to. A custom element's form property may be a mere id.
 * @param {any} element
 * @returns {HTMLFormElement | undefined}
 */
export const formOf = (element) => (element?.form?.nodeType ? element.form : element?.closest?.("form"));
