// Runs the examples of docs/c.md, which are extracted to page.c. Run it in fixtures/samples.

#include <page.c>

#include "support.h"

int main(void) {
    const uint64_t now = 1790000060;
    bytes trust = read_file("epoch.txt");
    bytes a = read_file("double-vote-a.cbor"), b = read_file("double-vote-b.cbor");
    trust.data[64] = 0;
    quorate_anchor *anchor;
    quorate_client *client;
    OK(quorate_anchor_new(NULL, (char *)trust.data, NULL, 0, &anchor, NULL));
    OK(quorate_client_new(anchor, NULL, now, &client, NULL));

    CHECK(follow(client, a.data, a.len, now));
    CHECK(!follow(client, NULL, 0, now));
    CHECK(!follow(client, b.data, b.len, now));

    bytes state;
    quorate_client_info info;
    state.data = export_state(client, &state.len);
    quorate_client_free(client);
    OK(quorate_client_import(state.data, state.len, &client, NULL));
    OK(quorate_client_describe(client, now, &info, sizeof info, NULL));
    CHECK(info.status == QUORATE_STATUS_FROZEN);

    quorate_client_free(client);
    quorate_anchor_free(anchor);

    bytes genesis = read_file("wallet-aptos-genesis.bcs"), proof = read_file("wallet-aptos-balance.proof");
    OK(quorate_anchor_new("aptos", NULL, genesis.data, genesis.len, &anchor, NULL));
    OK(quorate_client_new(anchor, NULL, now, &client, NULL));
    print_balance(client, ALICE, proof.data, proof.len, now);
    print_balance(client, SHOP, proof.data, proof.len, now);
    print_balance(client, ALICE, proof.data, proof.len, now + 10800);

    quorate_client_free(client);
    quorate_anchor_free(anchor);
    free(genesis.data);
    free(proof.data);
    free(state.data);
    free(trust.data);
    free(a.data);
    free(b.data);
    return 0;
}
