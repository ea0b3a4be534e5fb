// Loads the modules that a plain page does without.

import { document } from "./direct.js";

const script = /** @type {HTMLScriptElement} */ (document.currentScript);
const source = script.src;

/** The nonce by which the page's content security policy admits scripts, if it does. */
export const nonce = /** @type {string} */ (script.nonce);

let failures = 0;

/** @type {Record<string, Promise<Module> | undefined>} */
const loading = {};

/** @type {Input | undefined} The input module, once it is here. Until then the page has nothing for it to do. */
export let input;

export const getInput = () => input;

/** @type {Included | undefined} */
let included;

/** @param {Included} [modules] Those that are part of the script. */
export function include(modules) {
  included = modules;
  input = modules?.input();
  loading.input = input && Promise.resolve(input);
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
  // Most modules share a file, as in ../bundle/groups.go.
  const home = /nav|input|http/.test(name) ? "input" : /development|inspector/.test(name) ? name : "parts";
  // A browser remembers an import that failed, so the next try differs in its fragment.
  loading[name] ??= Promise.resolve(
    included?.[name] ? included : import(source.replace(/\w+\.js$/, `${home}.js#${failures}`)),
  ).then(
    (file) => {
      const module = file[name]();
      if (name === "input") input = module;
      return module;
    },
    (error) => {
      failures++;
      loading[name] = undefined;
      throw error;
    },
  );
  return loading[name];
}
