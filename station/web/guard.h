// Who may talk to the server. Without a token it trusts this PC, but not the other sites that a
// browser on this PC has open.
#pragma once

#include "station/web/http.h"

enum { REQUEST_MAX_BYTES = 64 * 1024, TOKEN_MIN_CHARACTERS = 16, TOKEN_MAX_CHARACTERS = 256 };

// A request's headers; NULL where one is absent.
typedef struct {
    const char *method;
    const char *host, *origin, *fetch_site, *fetch_mode;
    const char *content_type, *content_length;
    const char *token; // however it was presented
} Credentials;

// Fails unless `address` is loopback or there is a sound `token`, which may be NULL.
bool guard_check_listening(const char *address, const char *token, GError **error);

// Sets the response's status if it refuses.
bool guard_admit(const Credentials *presented, const char *token, Response *response,
                 GError **error);
