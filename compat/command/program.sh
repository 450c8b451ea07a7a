#!/usr/bin/env bash
# Prints the exit status and the JSON of each command. Run it in a copy of samples/, with `quorate` on PATH.

ask() {
    local answer
    answer=$(quorate --json "$@" 2>/dev/null)
    jq --compact-output --argjson status $? --arg command "$*" \
        '{$command, $status, answer: del(.. | .message?)}' <<<"$answer"
}

trust=(--trust "$(<epoch.txt)") now=(--now 1790000060)
diem=(--network diem --trust "$(<diem-waypoint.txt)") aptos=(--network aptos --config aptos-genesis.bcs)

ask verify "${trust[@]}" commit.cbor
ask verify --config config.cbor - <commit-no-config.cbor
ask verify "${trust[@]}" --config config.cbor epoch-1-end.cbor
ask verify "${aptos[@]}" aptos-ledger-info.bcs
ask verify "${trust[@]}" bad-quorum.cbor
ask verify "${trust[@]}" proof.cbor
ask verify "${trust[@]}" absent
ask verify commit.cbor

ask compare "${trust[@]}" commit.cbor commit-later.cbor
ask compare "${trust[@]}" commit.cbor double-vote-b.cbor
ask compare "${trust[@]}" commit.cbor broken-lock-compact.cbor
ask compare "${diem[@]}" --config diem-genesis.bcs diem-ledger-info.bcs diem-rival.bcs

ask include "${trust[@]}" commit.cbor proof.cbor
ask include "${trust[@]}" commit.cbor proof-other-entry.cbor
ask include "${aptos[@]}" --index 1 aptos-transaction.proof
ask include --state saved.state "${now[@]}" proof.cbor
ask include --state saved.state "${now[@]}" commit.cbor proof.cbor

ask sync --state native "${trust[@]}" "${now[@]}"
ask sync --state native "${now[@]}" --trusting-period 12h commit.cbor commit.cbor epoch-1-end.cbor
ask sync --state native --now 1800000000
ask sync --state native --now 1800000000 commit.cbor
ask sync --state refused "${trust[@]}" "${now[@]}" bad-quorum.cbor
ask sync --state diem "${diem[@]}" "${now[@]}" --trusting-period none diem-epochs.chunk
ask sync --state saved.state "${now[@]}" --evidence out double-vote-b.cbor
ask compare --config out/config.cbor out/a.cbor out/b.cbor

for file in commit.cbor config.cbor proof.cbor; do ask inspect "$file"; done
ask inspect --network diem diem-genesis.bcs
ask inspect aptos-transaction.proof
