#include "station/web/guard.h"

#include <arpa/inet.h>
#include <string.h>

static bool is_loopback(const char *address)
{
    struct in_addr four;
    struct in6_addr six;
    if (inet_pton(AF_INET, address, &four) == 1)
        return ntohl(four.s_addr) >> IN_CLASSA_NSHIFT == IN_LOOPBACKNET;
    return inet_pton(AF_INET6, address, &six) == 1 && IN6_IS_ADDR_LOOPBACK(&six);
}

bool guard_check_listening(const char *address, const char *token, GError **error)
{
    if (!token)
        return is_loopback(address) ||
               lcd_fail(error, LCD_ERROR_USAGE,
                        "listening on %s lets other computers in, so it needs --token-file",
                        address);
    const size_t length = strlen(token);
    return (length >= TOKEN_MIN_CHARACTERS && length <= TOKEN_MAX_CHARACTERS &&
            strspn(token, G_CSET_A_2_Z G_CSET_a_2_z G_CSET_DIGITS "-_") == length) ||
           lcd_fail(error, LCD_ERROR_INPUT,
                    "a token is %d to %d letters, digits, hyphens or underscores",
                    TOKEN_MIN_CHARACTERS, TOKEN_MAX_CHARACTERS);
}

// Another name could be a stranger's that has been made to point here. The port may be a tunnel's.
static bool names_this_pc(const char *host)
{
    g_autofree char *uri = g_strconcat("http://", host, NULL);
    g_autofree char *name = NULL;
    return !strpbrk(host, "@/?#") &&
           g_uri_split_network(uri, G_URI_FLAGS_NONE, NULL, &name, NULL, NULL) &&
           (g_ascii_strcasecmp(name, "localhost") == 0 || is_loopback(name));
}

static bool is_from_own_page(const Credentials *presented)
{
    if (presented->origin) {
        const char *host = strstr(presented->origin, "://");
        return host && g_ascii_strcasecmp(host + strlen("://"), presented->host) == 0;
    }
    // Another site may link to a page, but not load anything from it.
    return !presented->fetch_site || strcmp(presented->fetch_site, "same-origin") == 0 ||
           g_strcmp0(presented->fetch_mode, "navigate") == 0;
}

// By their digests, so that the time taken says nothing of the token.
static bool is_same_secret(const char *one, const char *other)
{
    g_autofree char *first = g_compute_checksum_for_string(G_CHECKSUM_SHA256, one, -1);
    g_autofree char *second = g_compute_checksum_for_string(G_CHECKSUM_SHA256, other, -1);
    return strcmp(first, second) == 0;
}

bool guard_admit(const Credentials *presented, const char *token, Response *response,
                 GError **error)
{
    if (!presented->host || (!token && !names_this_pc(presented->host)))
        return respond_refusal(response, HTTP_FORBIDDEN, error,
                               "the Host must be localhost or a loopback address");
    if (!is_from_own_page(presented))
        return respond_refusal(response, HTTP_FORBIDDEN, error,
                               "requests from other sites' pages are refused");
    if (token && !(presented->token && is_same_secret(presented->token, token)))
        return respond_refusal(response, HTTP_UNAUTHORIZED, error,
                               "this station needs its token: open /?token=TOKEN, or send "
                               "\"Authorization: Bearer TOKEN\"");
    if (presented->content_length &&
        g_ascii_strtoull(presented->content_length, NULL, 10) > REQUEST_MAX_BYTES)
        return respond_refusal(response, HTTP_TOO_LARGE, error,
                               "a request may hold at most %d bytes", REQUEST_MAX_BYTES);
    // No form can send this type, and no other site's script may.
    const char *type = presented->content_type;
    if (strcmp(presented->method, "POST") == 0 &&
        !(type && g_ascii_strncasecmp(type, "application/json", strlen("application/json")) == 0))
        return respond_refusal(response, HTTP_UNSUPPORTED_TYPE, error,
                               "send \"Content-Type: application/json\"");
    return true;
}
