// Stands between one client and the server, on a Unix socket, and fails as a network does.
#pragma once

#include "support/postgres.h"

#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

typedef enum {
    RELAY_CUTS,         // the connection ends there
    RELAY_LOSES_ANSWER, // the request arrives, and the connection ends in place of its answer
    RELAY_FALLS_SILENT, // the connection stays open, and nothing more passes
} RelayFault;

typedef struct {
    RelayFault fault;
    size_t after_bytes; // from the client
    Scratch *folder;    // of its socket
    int listener, server;
    GThread *thread;
    bool struck;
} Relay;

static inline struct sockaddr_un address_in(const char *folder)
{
    struct sockaddr_un address = {AF_UNIX};
    g_snprintf(address.sun_path, sizeof address.sun_path, "%s/" POSTGRES_SOCKET, folder);
    return address;
}

// Returns how many bytes there were, or 0 at the end.
static inline size_t pass_on(int from, int to, size_t most)
{
    char bytes[16384];
    const ssize_t count = read(from, bytes, MIN(most, sizeof bytes));
    return count > 0 && send(to, bytes, count, MSG_NOSIGNAL) == count ? (size_t)count : 0;
}

static inline void *relay_work(void *context)
{
    Relay *relay = context;
    const int client = accept(relay->listener, NULL, NULL);
    const bool stops_request = relay->fault != RELAY_LOSES_ANSWER;
    struct pollfd ends[] = {{client, POLLIN}, {relay->server, POLLIN}};
    size_t passed = 0, count = 1;
    while (count && !(relay->struck && stops_request) && poll(ends, 2, -1) > 0) {
        if (ends[0].revents) {
            count = pass_on(client, relay->server,
                            stops_request ? relay->after_bytes - passed : SIZE_MAX);
            passed += count;
            relay->struck = passed >= relay->after_bytes;
        } else {
            count = relay->struck ? 0 : pass_on(relay->server, client, SIZE_MAX);
        }
    }
    if (relay->fault == RELAY_FALLS_SILENT)
        poll(&(struct pollfd){client, 0}, 1, -1); // until the client hangs up
    close(client);
    close(relay->server);
    return NULL;
}

static inline Relay *relay_new(const Postgres *server, RelayFault fault, size_t after_bytes)
{
    Relay *relay = g_new(Relay, 1);
    *relay = (Relay){fault, after_bytes, scratch_new(), socket(AF_UNIX, SOCK_STREAM, 0),
                     socket(AF_UNIX, SOCK_STREAM, 0)};
    const struct sockaddr_un own = address_in(relay->folder);
    const struct sockaddr_un theirs = address_in(postgres_folder(server));
    assert_true(bind(relay->listener, (const struct sockaddr *)&own, sizeof own) == 0 &&
                listen(relay->listener, 1) == 0 &&
                connect(relay->server, (const struct sockaddr *)&theirs, sizeof theirs) == 0);
    relay->thread = g_thread_new("relay", relay_work, relay);
    return relay;
}

// Waits for the connection's end. Returns whether it got as far as the fault.
static inline bool relay_finish(Relay *relay)
{
    g_thread_join(relay->thread);
    const bool struck = relay->struck;
    close(relay->listener);
    scratch_free(relay->folder);
    g_free(relay);
    return struck;
}
