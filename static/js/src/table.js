// Hands core.js to the modules that are bundled on their own. They find each name by its place in
// alphabetical order, so no name is in any bundle. The bundler writes both ends: see ../bundle/core.go.

import * as core from "./core.js";

export const table = Object.values(core);
