#include "support/web_client.h"

#include "support/check.h"

#include <arpa/inet.h>
#include <string.h>
#include <unistd.h>

void reply_free(Reply *reply)
{
    g_free(reply->text);
    json_decref(reply->json);
    g_free(reply);
}

Reply *web_send(int port, const char *request)
{
    const struct sockaddr_in address = {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
    const int connection = socket(AF_INET, SOCK_STREAM, 0);
    check_that(connect(connection, (const struct sockaddr *)&address, sizeof address) == 0,
               "nothing listens on port %d", port);
    // A server may refuse before it has read everything, so a short write is no failure.
    send(connection, request, strlen(request), MSG_NOSIGNAL);
    GString *text = g_string_new(NULL);
    char part[4096];
    for (ssize_t count = 0; (count = read(connection, part, sizeof part)) > 0;)
        g_string_append_len(text, part, count);
    close(connection);

    Reply *reply = g_new0(Reply, 1);
    reply->text = g_string_free(text, FALSE);
    const char *body = strstr(reply->text, "\r\n\r\n");
    if (body) {
        reply->status = (int)g_ascii_strtoll(reply->text + strlen("HTTP/1.1 "), NULL, 10);
        reply->json = json_loads(body, 0, NULL);
    }
    return reply;
}

Reply *web_ask(int port, const char *path, const char *headers, const char *body)
{
    g_autofree char *request =
        g_strdup_printf("%s %s HTTP/1.1\r\nHost: localhost:%d\r\nConnection: close\r\n%s"
                        "Content-Type: application/json\r\nContent-Length: %zu\r\n\r\n%s",
                        body ? "POST" : "GET", path, port, headers ? headers : "",
                        body ? strlen(body) : 0, body ? body : "");
    return web_send(port, request);
}
