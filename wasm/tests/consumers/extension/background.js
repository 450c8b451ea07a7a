// The test copies the package's files here as they are, with no bundler to mend anything.

import * as external from "./quorate-external.mjs";
import { verify } from "./quorate.mjs";

void external.init("quorate.wasm");

globalThis.hosts = { embedded: verify, external: external.verify };
