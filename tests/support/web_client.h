// A client for a server that the test has started on loopback. It sends exactly what it is given.
#pragma once

#include <glib.h>
#include <jansson.h>

typedef struct {
    int status;   // 0 if the server closed the connection without one
    char *text;   // the whole reply, headers and all
    json_t *json; // the body, if it is JSON
} Reply;

void reply_free(Reply *reply);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Reply, reply_free)

// Sends `request`, and reads until the server closes the connection.
Reply *web_send(int port, const char *request);

// A well-formed GET, or with a `body` a POST of JSON. `headers` is NULL or ends with CR LF.
Reply *web_ask(int port, const char *path, const char *headers, const char *body);
