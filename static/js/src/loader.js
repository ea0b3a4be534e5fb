// Loads the modules that a plain page does without.

const script = /** @type {HTMLScriptElement} */ (document.currentScript);
const source = script.src;

/** Whether the page's content security policy admits scripts by nonce. */
export const hasNonce = !!script.nonce;

/** @type {Core} */
let core;
let failures = 0;

/** @type {Record<string, Promise<Module> | undefined>} */
const loading = {};

/**
 * @param {Core} functions
 * @param {Record<string, (functions: Core) => Module>} included
 */
export function provide(functions, included) {
  core = functions;
  for (const name in included) loading[name] = Promise.resolve(included[name](core));
}

/**
 * The URL of a file that is served beside this script.
 * @param {string} name
 */
export const assetUrl = (name) => source.replace(/[^=/]*$/, name);

/**
 * @param {string} name
 * @returns {Promise<Module>}
 */
export function load(name) {
  const file = /nav|merge/.test(name) ? "page" : /dom|form|styles|visible/.test(name) ? "extras" : name;
  // A browser remembers an import that failed, so the next try differs in its fragment.
  loading[name] ??= import(source.replace(/\w+\.js$/, `${file}.js#${failures}`)).then(
    (module) => (module[name] ?? module.default)(core),
    (error) => {
      failures++;
      loading[name] = undefined;
      throw error;
    },
  );
  return loading[name];
}
