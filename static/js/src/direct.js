// Reaches the members of a form or a document, which markup can hide.
//
// A field named "parentNode" takes the place of its form's parentNode, and an image named "body" that of the
// document's body. So an element that may be a form is used through direct, and the document through the one here.
// The client's own properties need neither: the bundler gives them names that no markup can spell.

/**
 * A view of a node that has only the members of its class. It is no node itself.
 * @template T
 * @param {T} node
 * @returns {T}
 */
export const direct = (node) =>
  node instanceof HTMLFormElement || node instanceof Document
    ? new Proxy(/** @type {any} */ ({}), {
        get(_, name) {
          const member = Reflect.get(Object.getPrototypeOf(node), name, node);
          return typeof member === "function" ? member.bind(node) : member;
        },
        set: (_, name, value) => Reflect.set(Object.getPrototypeOf(node), name, value, node),
      })
    : node;

export const document = direct(window.document);

/**
 * @param {Element} element
 * @param {string} name
 */
export const attributeOf = (element, name) => direct(element).getAttribute(name);

/** @param {Node} node */
export const parentOf = (node) => direct(node).parentNode;
