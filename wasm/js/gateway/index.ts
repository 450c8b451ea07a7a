// The entry point `quorate/gateway`, which has the package's only I/O. It fetches files for a client
// of any other entry point, and chooses among their proofs: every verdict is that client's.

export { type Failure, type FailureKind, GatewayError } from "./failure.js";
export { type CallOptions, follow, type Follower, type FollowOptions } from "./follower.js";
export type { Progress } from "./sync.js";
