// What every entry point exports.

export { type ClientOptions, LightClient, type ProofOptions } from "./client.js";
export { Epoch } from "./epoch.js";
export { type ErrorCode, QuorateError } from "./errors.js";
export * from "./types.js";
export { balance, compare, include, payment, resource, tableItem, verify } from "./verify.js";
