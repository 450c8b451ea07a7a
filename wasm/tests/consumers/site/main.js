// A wallet's page, which the tests build with each bundler and no settings.

import { verify } from "quorate";
import * as external from "quorate/external";

globalThis.hosts = {
  page: (bundle, trust) => verify(bundle, { trust }),

  worker(bundle, trust) {
    const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    worker.postMessage({ bundle, trust });
    return new Promise((resolve, reject) => {
      worker.onmessage = ({ data }) => resolve(data);
      worker.onerror = ({ message }) => reject(new Error(message));
    });
  },

  async "separate .wasm"(bundle, trust) {
    await external.init(new URL("quorate/quorate.wasm", import.meta.url));
    return external.verify(bundle, { trust });
  },
};
