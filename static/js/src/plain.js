// The script of a page that only has clicks and the like. It loads the input module if a patch brings more.

import { boot } from "./boot.js";

boot();
