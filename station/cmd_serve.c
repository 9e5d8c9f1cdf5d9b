#include "base/text_file.h"
#include "station/interrupt.h"
#include "station/rig.h"
#include "station/web/server.h"

enum { DEFAULT_PORT = 8080, SIGNAL_POLL_US = 50 * 1000 };

static bool read_port(const char *text, int *port, GError **error)
{
    gint64 number = DEFAULT_PORT;
    if (text && !g_ascii_string_to_signed(text, 10, 0, UINT16_MAX, &number, NULL))
        return lcd_fail(error, LCD_ERROR_USAGE, "--port needs a number from 0 to %d, not \"%s\"",
                        UINT16_MAX, text);
    *port = (int)number;
    return true;
}

// From a file, since anybody can read a command line.
static bool read_token(const char *path, char **token, GError **error)
{
    if (!path)
        return true;
    *token = text_file_read(path, 4096, error);
    return *token && g_strstrip(*token);
}

static void announce(const Server *server, const Site *site, bool json)
{
    g_autofree char *url = server_url(server);
    if (json) {
        g_autoptr(json_t) object = json_pack("{ss sb sb}", "url", url, "simulated", site->simulated,
                                             "fixture", !!site->desk);
        console_json(object);
    } else {
        console_line("%sOpen %s%s in a browser. Ctrl-C ends.", site->simulated ? "SIMULATED. " : "",
                     url, site->desk ? "" : "qa");
        if (!site->desk)
            console_line("Only the QA pages are served: %s", site->why_no_desk);
    }
    console_flush(NULL);
}

static int run(Invocation *call, GError **error)
{
    g_auto(Simulation) simulation = {0};
    g_autofree char *port = NULL;
    g_autofree char *address = NULL;
    g_autofree char *token_path = NULL;
    g_autofree char *token = NULL;
    gboolean simulated = FALSE;
    const GOptionEntry options[] = {
        OPTION_TEXT("port", &port, "N", "By default 8080; 0 takes any that is free"),
        OPTION_TEXT("listen", &address, "ADDRESS", "By default 127.0.0.1: this PC only"),
        OPTION_TEXT("token-file", &token_path, "FILE", "Admit only those who give this token"),
        OPTION_FLAG("simulated", &simulated, "Serve only the QA pages, on the simulated runs"),
        SIMULATION_OPTIONS(simulation),
        {0},
    };
    Listening listening = {.idle_s = SERVER_IDLE_S};
    if (!command_parse(call, options, error) || !read_port(port, &listening.port, error) ||
        !read_token(token_path, &token, error))
        return EXIT_ERROR;
    listening.address = address ? address : "127.0.0.1";
    listening.token = token;
    g_autoptr(Context) context = context_load(call, error);
    if (!context)
        return EXIT_ERROR;

    const int *interrupted = interrupt_catch();
    const Site site = {context, simulated || simulation.seed, NULL, "there is no fixture"};
    g_autoptr(Server) server = server_start(&site, listening, error);
    if (!server)
        return EXIT_ERROR;
    announce(server, &site, call->json);
    while (!g_atomic_int_get(interrupted))
        g_usleep(SIGNAL_POLL_US);
    return EXIT_OK;
}

const Command serve_command = {
    .name = "serve",
    .usage = "[--sim SEED] [--port N]",
    .summary = "Serve the operator's and QA's pages",
    .example = "lcdstation serve --sim 1\n"
               "lcdstation serve --listen 0.0.0.0 --token-file station.token",
    .run = run,
};
