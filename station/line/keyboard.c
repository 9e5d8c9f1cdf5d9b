#include "station/line/keyboard.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

enum {
    // Far past the limits of a label and a serial, so a line cut here is still refused.
    MAX_LINE_BYTES = 4096,
    SAME_BURST_MS = 150, // a scanner's bytes, and those of one key, come closer together than this
    NO_BYTE = -1,
    NO_MORE_BYTES = -2,
    ESCAPE = 0x1B,
    DELETE = 0x7F,
    CONTROL_D = 0x04,
};

struct Keyboard {
    bool is_terminal;
    struct termios before;
    GString *text;
    bool line_ended;
    int64_t line_end_us;
};

Keyboard *keyboard_new(void)
{
    Keyboard *keyboard = g_new0(Keyboard, 1);
    keyboard->text = g_string_new(NULL);
    keyboard->is_terminal = tcgetattr(STDIN_FILENO, &keyboard->before) == 0;
    if (keyboard->is_terminal) {
        struct termios raw = keyboard->before;
        raw.c_lflag &= ~(ICANON | ECHO);
        // Ctrl-C discards the input, perhaps between poll and read, so a read must never wait.
        raw.c_cc[VMIN] = 0;
        raw.c_cc[VTIME] = 0;
        // To suspend or kill the program from a key would skip the module's power-down.
        raw.c_cc[VSUSP] = raw.c_cc[VQUIT] = _POSIX_VDISABLE;
        tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    }
    return keyboard;
}

void keyboard_free(Keyboard *keyboard)
{
    // What is unread was meant for the station, and must not reach the shell.
    if (keyboard->is_terminal)
        tcsetattr(STDIN_FILENO, TCSAFLUSH, &keyboard->before);
    g_string_free(keyboard->text, TRUE);
    g_free(keyboard);
}

static int read_byte(int wait_ms)
{
    struct pollfd input = {STDIN_FILENO, POLLIN};
    unsigned char byte = 0;
    if (poll(&input, 1, wait_ms) <= 0)
        return NO_BYTE;
    const ssize_t count = read(STDIN_FILENO, &byte, 1);
    return count == 1 ? byte : count < 0 && errno == EINTR ? NO_BYTE : NO_MORE_BYTES;
}

// What follows an escape: nothing for the key itself, or a function key's code.
static Key read_sequence(void)
{
    static const struct {
        const char *code;
        Key key;
    } CODES[] = {{"", KEY_ESCAPE}, {"OQ", KEY_F2},   {"[12~", KEY_F2}, {"[[B", KEY_F2},
                 {"OS", KEY_F4},   {"[14~", KEY_F4}, {"[[D", KEY_F4},  {"[20~", KEY_F9}};
    char code[16] = "";
    for (size_t length = 0; length < sizeof code - 1; length++) {
        const int byte = read_byte(SAME_BURST_MS);
        if (byte < 0)
            break;
        code[length] = (char)byte;
        if (length ? byte >= '@' && byte != '[' : byte != '[' && byte != 'O')
            break;
    }
    for (size_t i = 0; i < G_N_ELEMENTS(CODES); i++) {
        if (strcmp(code, CODES[i].code) == 0)
            return CODES[i].key;
    }
    return KEY_NONE;
}

static Key end_line(Keyboard *keyboard)
{
    const int64_t now_us = g_get_monotonic_time();
    const bool follows = now_us - keyboard->line_end_us < SAME_BURST_MS * G_TIME_SPAN_MILLISECOND;
    keyboard->line_end_us = now_us;
    keyboard->line_ended = keyboard->text->len || (keyboard->is_terminal && !follows);
    return keyboard->line_ended ? KEY_LINE : KEY_NONE;
}

static Key take_byte(Keyboard *keyboard, int byte)
{
    GString *text = keyboard->text;
    if (byte == NO_MORE_BYTES || (byte == CONTROL_D && !text->len))
        return text->len && !keyboard->is_terminal ? end_line(keyboard) : KEY_END_OF_INPUT;
    if (byte == '\r' || byte == '\n' || byte == '\t')
        return end_line(keyboard);
    if (byte == ESCAPE) {
        const Key key = read_sequence();
        if (key == KEY_ESCAPE)
            g_string_truncate(text, 0);
        return key;
    }
    if (byte == DELETE || byte == '\b') {
        const char *last = g_utf8_find_prev_char(text->str, text->str + text->len);
        g_string_truncate(text, last ? last - text->str : 0);
    } else if (text->len < MAX_LINE_BYTES) {
        // A NUL would hide the rest; as another control character it is refused.
        g_string_append_c(text, byte ? (char)byte : '\1');
    }
    return KEY_NONE;
}

Key keyboard_read(Keyboard *keyboard, int wait_ms)
{
    if (keyboard->line_ended)
        g_string_truncate(keyboard->text, 0);
    keyboard->line_ended = false;
    Key key = KEY_NONE;
    for (int count = 0; key == KEY_NONE && count < MAX_LINE_BYTES; count++) {
        const int byte = read_byte(count ? 0 : wait_ms);
        if (byte == NO_BYTE)
            break;
        key = take_byte(keyboard, byte);
    }
    return key;
}

const char *keyboard_text(const Keyboard *keyboard)
{
    return keyboard->text->str;
}

bool keyboard_is_terminal(const Keyboard *keyboard)
{
    return keyboard->is_terminal;
}
